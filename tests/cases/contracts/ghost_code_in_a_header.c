// expect: violated assert
#include "ticking.h"
int main(void) {
  tick();
  //@ assert ticks == 0;
}
