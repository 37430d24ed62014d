// expect: error
// mentions: templates
template <class T> T largest(T a, T b) { return a < b ? b : a; }
int largest(long a, long b) { return 0; }
int main() { return 1 / largest(1, 2); }
