// expect: proved
#include <assert.h>
#include <stdlib.h>
#include <string.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 3) return 0;
  int grid[n][2], *row = malloc(n * sizeof *row);
  memset(row, 0, n * sizeof *row);
  grid[n - 1][1] = 4;
  grid[0][0] = 5;
  assert(row[n - 1] == 0 && grid[n - 1][1] == 4 && sizeof grid == 8 * n);
  return 0;
}
