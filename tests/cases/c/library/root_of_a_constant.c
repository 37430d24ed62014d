// expect: proved
#include <assert.h>
#include <limits.h>
#include <math.h>
int main(void) {
  assert((long)sqrt((double)INT_MAX) == 46340 && (int)sqrt(16) == 4);
}
