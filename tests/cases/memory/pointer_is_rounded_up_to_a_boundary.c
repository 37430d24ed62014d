// expect: proved
#include <assert.h>
#include <stdint.h>
int main(void) {
  char arena[16 + 15];
  char *start = (char *)(((uintptr_t)arena + 15) & ~(uintptr_t)15);
  start[0] = 1;
  start[15] = 2;
  assert(start - arena < 16 && arena[start - arena] == 1);
  return 0;
}
