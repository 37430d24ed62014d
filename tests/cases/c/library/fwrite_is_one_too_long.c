// expect: violated bounds
#include <stdio.h>
int main(void) {
  char a[4] = "abc";
  fwrite(a, 1, 5, stdout);
}
