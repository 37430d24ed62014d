// expect: proved
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
char global[40];
static int are_apart(void *a, size_t a_bytes, void *b, size_t b_bytes) {
  return (uintptr_t)a + a_bytes <= (uintptr_t)b || (uintptr_t)b + b_bytes <= (uintptr_t)a;
}
int main(void) {
  char local[24], *block = malloc(100);
  if (!block) return 0;
  assert(are_apart(global, 40, local, 24));
  assert(are_apart(global, 40, block, 100));
  assert(are_apart(local, 24, block, 100));
  free(block);
  return 0;
}
