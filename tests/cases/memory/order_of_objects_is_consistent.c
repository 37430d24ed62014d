// expect: proved
#include <assert.h>
#include <stdint.h>
int __VERIFIER_nondet_int(void);
int accounts[2], reserve;
static int *first_to_lock(int *a, int *b) { return (uintptr_t)a < (uintptr_t)b ? a : b; }
int main(void) {
  int own, *other = __VERIFIER_nondet_int() ? &accounts[1] : &reserve;
  assert(first_to_lock(&own, other) == first_to_lock(other, &own));
  assert(first_to_lock(&accounts[1], accounts) == accounts);
  return 0;
}
