// expect: proved
// mentions: standard-floats
#include <assert.h>
#include <fenv.h>
int main(void) {
  double nearest = 1.0 / 3;
  fesetround(FE_UPWARD);
  assert(1.0 / 3 > nearest && fegetround() == FE_UPWARD);
}
