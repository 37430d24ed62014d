// expect: proved
// args: --check leak
#include <assert.h>
#include <stdlib.h>
int main(void) {
  char *block = malloc(4), *empty = realloc(NULL, 0);
  assert(realloc(block, 0) == NULL && empty != NULL);
  free(empty);
}
