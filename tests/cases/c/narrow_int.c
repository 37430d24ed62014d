// args: --width 6
// expect: proved
#include <assert.h>
#include <limits.h>
int main(void) {
  unsigned char wraps = UCHAR_MAX;
  assert(INT_MAX == 31 && wraps == 63 && ++wraps == 0 && 31u + 31u + 2u == 0);
}
