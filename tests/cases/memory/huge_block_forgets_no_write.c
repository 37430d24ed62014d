// expect: violated assert
// More far elements are written than the model remembers.
#include <assert.h>
#include <stdlib.h>
#include <string.h>
size_t nondet_size(void);
int main(void) {
  size_t far = (size_t)1 << 40;
  char *block = calloc(far + 9, 1);
  for (int i = 0; i < 9; i++) block[far + i] = 1;
  assert(block[far] == 0);
}
