// expect: error
// mentions: structured bindings
struct Pair { int a, b; };
int main() { const auto &[a, b] = Pair{ 1, 2 }; return a + b; }
