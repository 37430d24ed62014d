// expect: violated pointer
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  int x, *p = __VERIFIER_nondet_int() ? &x : malloc(sizeof x);
  free(p);
  return 0;
}
