// expect: violated assert
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
int main(void) {
  int *first = malloc(sizeof *first);
  uintptr_t old = (uintptr_t)first;
  free(first);
  int *second = malloc(sizeof *second);
  if (!old || !second) return 0;
  assert((uintptr_t)second == old);
  return 0;
}
