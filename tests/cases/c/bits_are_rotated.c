// expect: proved
#include <assert.h>
int main(void) {
  unsigned n = 0x80000001;
  assert(__builtin_rotateleft32(n, 33) == 3 && __builtin_rotateright8(n, 1) == 0x80);
  assert(__builtin_rotateright64(n, 0) == n);
}
