// expect: violated div-zero
struct Limit { int n; constexpr Limit(int n) : n(n) {} };
extern Limit limit;
int room = limit.n - 3;
Limit limit(3);
int main() { return 1 / room; }
