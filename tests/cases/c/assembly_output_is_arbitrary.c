// expect: violated
// mentions: assembly code, which psqc does not read
#include <assert.h>
int main(void) {
  int n = 1;
  __asm__("incl %0" : "+r"(n));
  assert(n == 1);
}
