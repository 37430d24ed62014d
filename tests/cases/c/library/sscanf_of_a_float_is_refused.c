// expect: error
// mentions: floating point
#include <stdio.h>
int main(void) {
  int a[2];
  sscanf("1.5", "%f", a);
}
