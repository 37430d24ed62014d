// expect: proved
#include <assert.h>
#include <stdlib.h>
size_t nondet_size(void);
int main(void) {
  size_t n = nondet_size();
  if (n < 2 || n > (size_t)1 << 52) return 0;
  int x = 0, y = 0, **table = malloc(n * sizeof *table);
  table[n - 1] = &x;
  table[n - 2] = &y;
  *table[n - 1] = 3;
  assert(x == 3 && y == 0);
}
