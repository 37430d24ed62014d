// expect: violated assert
#include <assert.h>
#include <stdint.h>
int main(void) {
  int x, y;
  assert((uintptr_t)&y < (uintptr_t)&x);
  return 0;
}
