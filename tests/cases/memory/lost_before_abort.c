// args: --property valid-memsafety
// expect: violated leak
#include <stdlib.h>
int main(void) {
  int *cell = malloc(sizeof *cell);
  cell = 0;
  abort();
}
