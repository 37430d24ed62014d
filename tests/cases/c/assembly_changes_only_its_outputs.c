// expect: proved
// mentions: declared-assembly
#include <assert.h>
int main(void) {
  unsigned kept = 1, copy, low;
  __asm__("" : "=r"(copy) : "0"(kept + 1));
  __asm__ volatile("rdtsc" : [low] "=a"(low) : : "edx", "memory");
  assert(kept == 1 && copy == 2);
}
