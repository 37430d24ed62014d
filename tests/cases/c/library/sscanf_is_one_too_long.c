// expect: violated bounds
#include <stdio.h>
int main(void) {
  char a[3];
  sscanf("abcd", "%3s", a);
}
