// expect: violated assert
#include <assert.h>
#include <math.h>
double __VERIFIER_nondet_double(void);

int main(void) {
  double x = __VERIFIER_nondet_double();
  if (0 < x && x < 100) assert(sin(x) + cos(x) > -0.5);
}
