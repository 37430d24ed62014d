// expect: violated assert
#include <assert.h>
int main(void) {
  int x, y;
  assert(&x < &y);
  return 0;
}
