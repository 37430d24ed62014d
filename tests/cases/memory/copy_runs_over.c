// expect: violated bounds
#include <string.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  char small[4], large[8] = "1234567";
  memcpy(small, large, __VERIFIER_nondet_int() ? 4 : 5);
  return 0;
}
