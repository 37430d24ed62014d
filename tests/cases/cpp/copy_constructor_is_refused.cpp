// expect: error
// mentions: copy constructors
struct Odd { int n = 1; Odd() {} Odd(const Odd &) : n(0) {} };
int main() { Odd a, b = a; return 1 / b.n; }
