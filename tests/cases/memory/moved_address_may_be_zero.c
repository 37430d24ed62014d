// expect: violated assert
#include <assert.h>
#include <stdint.h>
uintptr_t nondet_step(void);
int main(void) {
  int x;
  uintptr_t moved = (uintptr_t)&x + nondet_step();
  assert(moved != 0);
}
