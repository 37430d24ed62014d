// expect: violated assert
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
int main(void) {
  char *first = malloc(8), *second = malloc(8);
  if (!first || !second) return 0;
  assert((uintptr_t)first < (uintptr_t)second);
  return 0;
}
