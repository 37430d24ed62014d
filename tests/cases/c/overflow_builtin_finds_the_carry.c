// expect: violated
// mentions: assertion
#include <assert.h>
int main(void) {
  unsigned sum;
  assert(!__builtin_uadd_overflow(__VERIFIER_nondet_uint(), 1, &sum));
}
