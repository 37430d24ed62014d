// expect: violated
// mentions: assembly code, which psqc does not read
#include <assert.h>
int counter;
int main(void) {
  __asm__ volatile("incl counter(%%rip)" ::: "memory");
  assert(counter == 0);
}
