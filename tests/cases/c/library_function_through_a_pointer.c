// expect: violated pointer
#include <stdlib.h>
int main(void) {
  void (*release)(void *) = free;
  int *cell = calloc(1, sizeof *cell);
  release(cell);
  return *cell;
}
