// args: --data-model ILP32
// expect: proved
#include <assert.h>
#include <limits.h>
#include <stdint.h>
struct mixed { char c; long long wide; };
int main(void) {
  assert(sizeof(long) == 4 && sizeof(void *) == 4 && sizeof(struct mixed) == 12);
  assert(LONG_MAX == INT_MAX && SIZE_MAX == UINT_MAX && sizeof(int64_t) == 8);
  assert(!(-1L < 1u) && sizeof 2147483648 == 8 && sizeof 0x80000000 == 4);
}
