// expect: proved
// mentions: not both the end of one object and the start of another
#include <stdint.h>
int main(void) {
  int first[2], second[2];
  uintptr_t both = (uintptr_t)(first + 2) ^ (uintptr_t)second;
  ((int *)(both ^ (uintptr_t)second))[-1] = 0;
}
