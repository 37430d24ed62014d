// expect: violated bounds
#include <stdint.h>
int main(void) {
  char arena[16 + 14];
  char *start = (char *)(((uintptr_t)arena + 15) & ~(uintptr_t)15);
  start[15] = 2;
  return 0;
}
