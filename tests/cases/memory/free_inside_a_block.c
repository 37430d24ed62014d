// expect: violated pointer
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  int *block = malloc(2 * sizeof *block);
  free(block + (__VERIFIER_nondet_int() & 1));
  return 0;
}
