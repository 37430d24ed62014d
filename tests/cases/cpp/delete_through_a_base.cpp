// expect: violated pointer
struct Base { int a; };
struct Derived : Base { int b; };
int main() { Base *base = new Derived; delete base; }
