// expect: proved
// mentions: has no body
#include <assert.h>
int unknown(int *);
int main(void) {
  int x = 1;
  unknown(&x);
  assert(x == 1);
  return 0;
}
