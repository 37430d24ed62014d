// expect: violated bounds
#include <stdint.h>
int main(void) {
  int value = 1;
  uintptr_t tagged[1] = { (uintptr_t)&value | 2 };
  return *(int *)(tagged[0] & ~(uintptr_t)1);
}
