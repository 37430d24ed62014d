// expect: violated termination
// args: --check termination
#include <math.h>

int main(void) {
  for (float x = 1; x < 2;) x = cosf(x) > 0 ? 1 : 2;
}
