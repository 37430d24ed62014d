// args: --property valid-memsafety
// expect: proved
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  int *cell = malloc(sizeof *cell);
  for (;;) {
    *cell = __VERIFIER_nondet_int();
    if (*cell == 7) abort();
  }
}
