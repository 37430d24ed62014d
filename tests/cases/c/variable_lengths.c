// expect: proved
#include <assert.h>
int __VERIFIER_nondet_int(void);
int corner(int rows, int columns, int grid[rows][columns]) { return grid[rows - 1][columns - 1]; }
int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 2) return 0;
  int grid[2][n], length = n++;
  grid[1][length - 1] = 7;
  assert(sizeof grid == 8 * length && corner(2, length, grid) == 7);
}
