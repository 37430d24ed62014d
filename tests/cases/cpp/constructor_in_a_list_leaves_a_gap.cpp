// expect: violated assert
struct Raw { int n; Raw() {} };
struct Both { Raw raw; int n; };
int main() { Both both{}; assert(both.raw.n == both.n); }
