// args: --no-check pointer
// expect: violated assert
#include <assert.h>
#include <stdlib.h>
int main(void) {
  int *p = calloc(1, sizeof *p);
  free(p);
  assert(*p == 0);
  return 0;
}
