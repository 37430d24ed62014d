// args: --no-check pointer --no-check bounds
// expect: proved
#include <assert.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  int a[2] = { 1, 2 }, b = 3, i = __VERIFIER_nondet_int();
  int *p = __VERIFIER_nondet_int() ? a : 0;
  if (i < 0 || i > 1) p[i] = 9;
  assert(a[0] == 1 && a[1] == 2 && b == 3);
  return 0;
}
