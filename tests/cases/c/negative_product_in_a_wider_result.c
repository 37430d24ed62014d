// expect: proved
#include <assert.h>

int main(void) {
  __int128 product;
  assert(!__builtin_mul_overflow(3u, -5, &product) && product == -15);
}
