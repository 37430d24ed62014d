// expect: violated pointer
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  char *block = malloc(4);
  free(0);
  if (__VERIFIER_nondet_int()) free(block);
  free(block);
  return 0;
}
