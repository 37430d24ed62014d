// expect: proved
// The offsets agree in their low 32 bits.
#include <assert.h>
#include <stdlib.h>
int main(void) {
  char *block = malloc((size_t)1 << 55);
  if (!block) return 0;
  block[0xffffffff] = 1;
  block[((size_t)1 << 55) - 1] = 2;
  assert(block[0xffffffff] == 1 && block[((size_t)1 << 55) - 1] == 2);
  free(block);
  return 0;
}
