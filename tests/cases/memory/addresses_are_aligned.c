// expect: proved
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
struct mixed { char kind; long id; } global;
static _Alignas(64) char line[3];
int main(void) {
  short local;
  char page[2] __attribute__((aligned(256)));
  char *block = malloc(32);
  assert((uintptr_t)&global % 8 == 0 && (uintptr_t)&local % 2 == 0 && (uintptr_t)block % 16 == 0);
  assert(((uintptr_t)&line[2] & 63) == 2 && ((uintptr_t)page & 255) == 0);
  free(block);
  return 0;
}
