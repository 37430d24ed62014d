// args: --check leak
// expect: violated leak
#include <stdlib.h>
int main(void) {
  int *own = malloc(sizeof *own);
  return own == 0;
}
