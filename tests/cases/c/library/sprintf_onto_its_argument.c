// expect: violated pointer
// mentions: overlap
#include <stdio.h>
int main(void) {
  char a[8] = "ab";
  sprintf(a, "%sc", a);
}
