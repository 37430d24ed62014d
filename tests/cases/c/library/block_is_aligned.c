// expect: proved
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
int main(void) {
  char *block = aligned_alloc(64, 64);
  assert((uintptr_t)block % 64 == 0);
}
