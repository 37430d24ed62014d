// expect: violated bounds
#include <stdlib.h>
size_t __VERIFIER_nondet_ulong(void);
int main(void) {
  size_t rows = __VERIFIER_nondet_ulong(), columns = __VERIFIER_nondet_ulong();
  if (rows < 1 || rows > 2 || columns < 1 || columns > 3) return 0;
  char *cells = calloc(rows, columns);
  return cells[1];
}
