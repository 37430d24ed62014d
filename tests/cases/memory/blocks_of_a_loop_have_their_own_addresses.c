// expect: proved
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
int main(void) {
  uintptr_t tagged[3];
  for (int i = 0; i < 3; i++) {
    int *block = malloc(sizeof *block);
    if (!block) abort();
    *block = 10 * i;
    tagged[i] = (uintptr_t)block | i;
  }
  assert(tagged[0] >> 2 != tagged[1] >> 2 && tagged[0] >> 2 != tagged[2] >> 2);
  for (int i = 0; i < 3; i++) {
    int *block = (int *)(tagged[i] & ~(uintptr_t)3);
    assert(*block == 10 * (int)(tagged[i] & 3));
    free(block);
  }
  return 0;
}
