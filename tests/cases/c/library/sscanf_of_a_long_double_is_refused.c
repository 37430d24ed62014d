// expect: error
// mentions: floating point
#include <stdio.h>
int main(void) {
  long double x;
  sscanf("1.5", "%Lf", &x);
}
