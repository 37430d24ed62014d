// expect: error
// mentions: pointers to members
struct Pair { int a, b; int sum(); };
int get(Pair pair, int Pair::*member, int (Pair::*method)()) { return pair.*member + (pair.*method)(); }
int main() { return get(Pair{}, &Pair::a, &Pair::sum); }
