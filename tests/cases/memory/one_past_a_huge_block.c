// expect: violated bounds
#include <stdlib.h>
size_t __VERIFIER_nondet_ulong(void);
int main(void) {
  size_t bytes = __VERIFIER_nondet_ulong();
  if (bytes < (size_t)1 << 54 || bytes > (size_t)1 << 55) return 0;
  char *block = malloc(bytes);
  if (block) block[bytes] = 0;
  return 0;
}
