// expect: error
// mentions: depends on itself
struct Chain { Chain(int, const Chain &rest = 1); };
int main() { Chain chain(1); }
