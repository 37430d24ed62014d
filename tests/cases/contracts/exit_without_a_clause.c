// expect: proved
// mentions: then owes no postcondition
#include <stdlib.h>
//@ ensures \result > 0;
int positive(int x) {
  if (x <= 0) exit(1);
  return x;
}
