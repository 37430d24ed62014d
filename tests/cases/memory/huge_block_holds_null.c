// expect: violated pointer
#include <stdlib.h>
int main(void) {
  size_t far = (size_t)1 << 40;
  int x, **table = calloc(far + 2, sizeof *table);
  table[far] = &x;
  *table[far + 1] = 3;
}
