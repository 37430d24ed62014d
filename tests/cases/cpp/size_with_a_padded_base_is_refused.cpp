// expect: error
// mentions: ends in padding
struct Base { int a; char b; Base() {} };
struct Derived : Base { char c; };
int main() { assert(sizeof(Derived) == sizeof(Base)); }
