// expect: proved
#include "halving.h"
int main(void) {
  int h = half(10);
  //@ assert h == 5;
  return 0;
}
