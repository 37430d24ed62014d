// expect: error
// mentions: base is empty
struct Tag {};
struct Tagged : Tag { int n; };
int main() { assert(sizeof(Tagged) == sizeof(int)); }
