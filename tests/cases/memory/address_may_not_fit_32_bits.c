// expect: violated assert
#include <assert.h>
#include <stdint.h>
int global;
int main(void) {
  uint32_t narrow = (uintptr_t)&global;
  assert(narrow == (uintptr_t)&global);
  return 0;
}
