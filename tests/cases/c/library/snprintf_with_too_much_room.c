// expect: violated bounds
#include <stdio.h>
int main(void) {
  char a[4];
  snprintf(a, 5, "%s", "long text");
}
