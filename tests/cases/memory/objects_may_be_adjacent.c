// expect: violated assert
// As numbers, the end of one object and the start of another may be equal.
#include <assert.h>
#include <stdint.h>
int main(void) {
  int first, second;
  assert((uintptr_t)(&first + 1) != (uintptr_t)&second);
}
