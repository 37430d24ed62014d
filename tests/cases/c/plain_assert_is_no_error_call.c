// args: --property unreach-call
// expect: proved
#include <assert.h>
void reach_error(void);
unsigned __VERIFIER_nondet_uint(void);
int main(void) {
  unsigned n = __VERIFIER_nondet_uint();
  assert(n < 5);
  if (n >= 5) reach_error();
}
