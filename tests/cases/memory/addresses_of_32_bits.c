// args: --data-model ILP32
// expect: proved
#include <assert.h>
#include <stdint.h>
int global = 3;
int main(void) {
  int local = 4;
  uint32_t slots[2] = { (uintptr_t)&global | 1, (uintptr_t)&local | 2 };
  assert(slots[0] >> 2 != slots[1] >> 2 && slots[1] >= 4096 && slots[1] < 0xfffff000);
  assert(*(int *)(slots[0] & ~3u) + *(int *)(slots[1] & ~3u) == 7);
  return 0;
}
