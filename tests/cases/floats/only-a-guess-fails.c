// expect: unknown
// args: --engine bmc
// mentions: knows only bounds for `cos`, `sin`
#include <assert.h>
#include <math.h>
float __VERIFIER_nondet_float(void);

int main(void) {
  float x = __VERIFIER_nondet_float();
  if (x > 100 && x < 200) assert(sinf(x) + cosf(x) < 1.5);
}
