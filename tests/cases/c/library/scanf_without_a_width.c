// expect: violated bounds
#include <stdio.h>
int main(void) {
  char a[8];
  scanf("%s", a);
}
