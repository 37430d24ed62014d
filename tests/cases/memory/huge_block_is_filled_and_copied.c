// expect: proved
#include <assert.h>
#include <stdlib.h>
#include <string.h>
size_t nondet_size(void);
int main(void) {
  size_t n = nondet_size(), i = nondet_size();
  if (n > (size_t)1 << 55 || i >= n) return 0;
  char *zeros = calloc(n, 1), *sevens = malloc(n), *copy = malloc(n);
  memset(sevens, 7, n);
  memcpy(copy, sevens, n);
  assert(zeros[i] == 0 && copy[i] == 7);
}
