// expect: error
// mentions: templates
template <class T> using Same = T;
int pick(Same<int>) { return 0; }
int pick(long) { return 1; }
int main() { return 1 / pick(1); }
