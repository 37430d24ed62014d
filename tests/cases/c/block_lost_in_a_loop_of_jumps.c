// args: --property valid-memsafety
// expect: violated leak
#include <stdlib.h>
int main(void) {
  void *block = malloc(1);
again:
  block = 0;
  goto again;
}
