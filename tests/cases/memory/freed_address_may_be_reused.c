// expect: violated assert
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
int main(void) {
  int *first = malloc(sizeof *first);
  if (!first) return 0;
  uintptr_t old = (uintptr_t)first;
  free(first);
  int *second = malloc(sizeof *second);
  assert((uintptr_t)second != old);
  return 0;
}
