// expect: proved
#include <assert.h>
int __VERIFIER_nondet_int(void);
static void clear(int *p) { *p = 0; }
int main(void) {
  while (__VERIFIER_nondet_int()) {
    int x, *p = &x;
    clear(p);
    assert(x == 0);
  }
  return 0;
}
