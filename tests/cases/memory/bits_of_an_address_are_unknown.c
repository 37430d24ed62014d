// expect: violated assert
#include <assert.h>
int main(void) {
  int x;
  assert((unsigned long)&x % 64 == 0);
  return 0;
}
