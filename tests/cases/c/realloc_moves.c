// expect: proved
#include <assert.h>
#include <stdlib.h>
int main(void) {
  int *cells = realloc(0, 2 * sizeof(int));
  cells[1] = 7;
  cells = realloc(cells, 4 * sizeof *cells);
  cells[3] = 8;
  assert(cells[1] + cells[3] == 15);
  free(cells);
}
