// expect: proved
#include <assert.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  int a = 1, b = 2, first = __VERIFIER_nondet_int();
  int *p = first ? &a : &b, **pp = &p;
  **pp += 10;
  assert(first ? a == 11 && b == 2 : a == 1 && b == 12);
  return 0;
}
