// expect: violated
// mentions: jumps to out
#include <assert.h>
int main(void) {
  __asm__ goto("jmp %l0" :::: out);
  return 0;
out:
  assert(0);
}
