// expect: proved
#include <assert.h>
int main(void) {
  short a[5] = { 1, 2, 3, 4, 5 }, *end = a + 5;
  int total = 0;
  for (short *p = a; p < end; p++) total += *p;
  assert(total == 15 && end - a == 5 && end[-1] == 5 && &a[2] == end - 3);
  return 0;
}
