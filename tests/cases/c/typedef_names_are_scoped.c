// expect: proved
#include <assert.h>
typedef int T;
typedef enum { no, yes } bool;
int twice(int T) { return T * 2; }
int apply(T (*f)(T), T x) { return (*f)(x); }
T (*pick(void))(T) { return twice; }
int main(void) {
  T *p, a = 2;
  p = &a;
  { int T = 3; T * a; a = (T) - 1; }
  bool T = yes;
  assert(*p == 2 && apply(pick(), 4) == 8 && T == 1);
}
