// expect: proved
#include <assert.h>
struct pair { int low, high; };
static struct pair fibonacci(int n, struct pair seed) {
  if (n == 0) return seed;
  struct pair inner = fibonacci(n - 1, (struct pair){ seed.high, seed.low + seed.high });
  assert(seed.low <= inner.low && (n != 3 || seed.low == 0));
  return inner;
}
int main(void) {
  struct pair result = fibonacci(3, (struct pair){ 0, 1 });
  assert(result.low == 2 && result.high == 3);
  return 0;
}
