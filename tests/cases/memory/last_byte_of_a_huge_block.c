// expect: proved
#include <assert.h>
#include <stdlib.h>
size_t __VERIFIER_nondet_ulong(void);
int main(void) {
  size_t bytes = __VERIFIER_nondet_ulong();
  if (bytes < 2 || bytes > (size_t)1 << 55) return 0;
  char *block = malloc(bytes);
  if (!block) return 0;
  block[0] = 1;
  block[bytes - 1] = 2;
  assert(block[0] == 1 && block[bytes - 1] == 2);
  free(block);
  return 0;
}
