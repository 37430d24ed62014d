// expect: proved
// Linux relies on this to return small error numbers as pointers.
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
long global;
static int is_inside(uintptr_t start, size_t bytes) {
  return start >= 4096 && start <= UINTPTR_MAX - 4095 - bytes;
}
int main(void) {
  char local[10], *block = malloc(5000);
  if (!block) return 0;
  assert(is_inside((uintptr_t)&global, 8) && is_inside((uintptr_t)local, 10));
  assert(is_inside((uintptr_t)block, 5000) && is_inside((uintptr_t)is_inside, 1));
  free(block);
  return 0;
}
