// args: --data-model ILP32
// expect: proved|bounded
#include <stdlib.h>
unsigned __VERIFIER_nondet_uint(void);
int main(void) {
  unsigned count = __VERIFIER_nondet_uint();
  int *cells = calloc(count, sizeof(int));
  return count > 0 && cells ? cells[0] : 0;
}
