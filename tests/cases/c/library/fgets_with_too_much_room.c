// expect: violated bounds
// mentions: length from fgets(a, 5, stdin)
#include <stdio.h>
int main(void) {
  char a[4];
  fgets(a, 5, stdin);
}
