// expect: proved
struct Base { int n = 1; };
struct Derived : Base { Derived(Base &&) { n = 2; } };
int main() { Base base; assert(static_cast<const Derived &>(static_cast<Base &&>(base)).n == 2); }
