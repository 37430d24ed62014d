// expect: proved
// args: --engine affine
#include <assert.h>
double __VERIFIER_nondet_double(void);

int main(void) {
  double x = __VERIFIER_nondet_double(), root = 1, level = 0;
  if (!(1 <= x && x <= 2)) return 0;
  for (int i = 0; i < 5; i++) root = (root + x / root) / 2;
  assert(root * root - x < 1e-4 && x - root * root < 1e-4);
  for (;;) {
    level += (root - level) / 8;
    assert(level <= 2);
  }
}
