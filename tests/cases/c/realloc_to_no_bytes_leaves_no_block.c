// expect: violated
#include <assert.h>
#include <stdlib.h>
int main(void) {
  char *block = malloc(4);
  if (!realloc(block, __VERIFIER_nondet_uchar())) free(block);
}
