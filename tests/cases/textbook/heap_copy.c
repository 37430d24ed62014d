// args: --array-size 1000000 --engine invariants
// expect: proved
#include <assert.h>
#include <stdlib.h>
size_t __VERIFIER_nondet_ulong(void);
int __VERIFIER_nondet_int(void);
int main(void) {
  size_t n = __VERIFIER_nondet_ulong();
  if (n == 0 || n > 1000000) return 0;
  int *a = malloc(n * sizeof *a), *b = malloc(n * sizeof *b);
  for (size_t i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  for (size_t i = 0; i < n; i++) b[i] = a[i];
  for (size_t i = 0; i < n; i++) assert(a[i] == b[i]);
  free(a); free(b);
}
