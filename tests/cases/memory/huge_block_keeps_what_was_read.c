// expect: proved
#include <assert.h>
#include <stdlib.h>
size_t nondet_size(void);
int main(void) {
  size_t n = nondet_size(), i = nondet_size(), j = nondet_size();
  if (n > (size_t)1 << 55 || i >= n || j >= n || i == j) return 0;
  char *block = malloc(n), saved = block[i];
  block[j] = 1;
  assert(block[i] == saved);
}
