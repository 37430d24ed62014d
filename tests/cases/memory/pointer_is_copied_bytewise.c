// expect: proved
#include <assert.h>
#include <stdlib.h>
#include <string.h>
int __VERIFIER_nondet_int(void);
int global;
int main(void) {
  int local = 0, *block = calloc(1, sizeof *block), *copy;
  if (!block) return 0;
  int *original = __VERIFIER_nondet_int() ? &global : __VERIFIER_nondet_int() ? &local : block;
  unsigned char wire[1 + sizeof original];
  for (unsigned i = 0; i < sizeof original; i++) wire[1 + i] = ((unsigned char *)&original)[i];
  memcpy(&copy, wire + 1, sizeof copy);
  *copy = 9;
  assert(copy == original && global + local + *block == 9);
  free(block);
  return 0;
}
