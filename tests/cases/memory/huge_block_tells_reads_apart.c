// expect: bounded|violated
// Two elements of an uninitialised block may differ.
#include <assert.h>
#include <stdlib.h>
size_t nondet_size(void);
int main(void) {
  size_t far = (size_t)1 << 40;
  char *block = malloc(far + 2);
  assert(block[far] == block[far + 1]);
}
