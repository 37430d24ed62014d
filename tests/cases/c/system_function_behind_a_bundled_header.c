// expect: error
// mentions: the library function `ctermid`
#include <stdio.h>
int main(void) {
  char name[16] = "";
  ctermid(name);
  assert(!name[0]);
}
