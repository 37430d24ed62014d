// expect: proved
#include <assert.h>
#include <stdio.h>
int main(void) {
  char a[5];
  assert(sprintf(a, "%d", (signed char)__VERIFIER_nondet_char()) <= 4);
}
