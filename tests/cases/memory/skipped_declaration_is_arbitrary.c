// expect: violated assert
#include <assert.h>
int main(void) {
  for (int round = 0; round < 2; round++) {
    if (round == 1) goto use;
    int x = 5;
  use:
    assert(x == 5);
  }
  return 0;
}
