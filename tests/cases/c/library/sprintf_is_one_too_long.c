// expect: violated bounds
#include <stdio.h>
int main(void) {
  char a[4];
  sprintf(a, "%d", (signed char)__VERIFIER_nondet_char());
}
