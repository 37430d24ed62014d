// expect: violated
// mentions: assembly code, which psqc does not read
#include <assert.h>
int main(void) {
  int cells[2] = {0};
  __asm__ volatile("movl $1, 4(%0)" : : "r"(cells) : "memory");
  assert(cells[1] == 0);
}
