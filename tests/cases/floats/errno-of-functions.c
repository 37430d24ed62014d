// expect: proved
#include <assert.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>

int main(void) {
  errno = 0;
  assert(strtod("2.5e1", 0) == 25 && log(1) == 0 && errno == 0);
  assert(isnan(acos(2)) && errno == EDOM);
  assert(isinf(exp(1000)) && errno == ERANGE);
}
