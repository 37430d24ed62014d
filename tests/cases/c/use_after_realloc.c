// expect: violated pointer
#include <stdlib.h>
int main(void) {
  char *old = calloc(2, 1), *new = realloc(old, 3);
  return new[1] + old[1];
}
