// expect: violated pointer
#include <stdlib.h>
int main(void) {
  int *previous = 0;
  for (int i = 0; i < 2; i++) {
    int *block = malloc(sizeof *block);
    *block = previous ? *previous : 0;
    free(block);
    previous = block;
  }
  return 0;
}
