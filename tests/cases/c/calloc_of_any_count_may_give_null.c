// expect: violated
#include <assert.h>
#include <stdlib.h>
int main(void) {
  int *cells = calloc(__VERIFIER_nondet_ulong() | 1, sizeof *cells);
  return cells[0];
}
