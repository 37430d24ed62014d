// expect: violated bounds
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 40) return 0;
  int *block = malloc(n * sizeof *block);
  block[n == 20 ? n : n - 1] = 0;
  return 0;
}
