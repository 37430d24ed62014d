// expect: violated pointer
#include <stdint.h>
#include <stdlib.h>
int main(void) {
  int *block = calloc(1, sizeof *block);
  if (!block) return 0;
  uintptr_t hidden[1] = { ~(uintptr_t)block };
  free(block);
  return *(int *)~hidden[0];
}
