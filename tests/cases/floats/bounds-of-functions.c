// expect: proved
// mentions: standard-floats
#include <assert.h>
#include <math.h>
double __VERIFIER_nondet_double(void);

int main(void) {
  double x = __VERIFIER_nondet_double();
  if (!isfinite(x)) return 0;
  assert(fabs(sin(x)) <= 1);
  assert(exp(x) >= (x >= 0 ? 1 : 0));
  assert(x <= 1 || log(x) > 0);
  assert(x >= 0 || isnan(log2f(x - 1)));
  assert(fabs(cos(1) - 0.5403023058681398) < 1e-14);
  assert(pow(3, 4) == 81);
}
