// args: -DA -UA -UB -D B=2 -U __linux__ -D__GNUC__=4 -O2 -g -Wall -pedantic -fno-strict-aliasing
// expect: proved
#if defined A || defined __linux__
#error
#endif
int main(void) { assert(B == 2 && __GNUC__ == 4); }
