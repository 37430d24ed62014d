// args: --data-model ILP32
// expect: violated bounds
#include <stdlib.h>
unsigned __VERIFIER_nondet_uint(void);
int main(void) {
  unsigned n = __VERIFIER_nondet_uint();
  if (n != 0x40000001) return 0;
  int *block = malloc(n * sizeof *block);
  block[0] = 0;
  block[1] = 0;
  return 0;
}
