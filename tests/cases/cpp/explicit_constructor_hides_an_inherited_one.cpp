// expect: proved
struct Base { int n; Base(int) : n(1) {} Base(long) : n(2) {} };
struct Derived : Base { using Base::Base; explicit Derived(int) : Base(0) {} };
int main() { Derived derived = 0; assert(derived.n == 2); }
