// expect: proved
// mentions: this is checked only for variables
#include <stdlib.h>
int main(void) {
  int *p = malloc(sizeof *p);
  //@ loop assigns i;
  for (int i = 0; i < 2; i++) *p = 1;
}
