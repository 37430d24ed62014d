// expect: violated
// mentions: assembly code, which psqc does not read
#include <assert.h>
int main(void) {
  int words[2] = {0};
  __asm__ volatile("btsl %1, %0" : : "m"(words[0]), "r"(33) : "memory");
  assert(words[1] == 0);
}
