// args: -std=c99 -std=c++14
// expect: proved
#if defined __cpp_if_constexpr || defined __STDC_VERSION__
#error
#endif
int main() { assert(__cplusplus == 201402 && __cpp_constexpr == 201304 && __STRICT_ANSI__); }
