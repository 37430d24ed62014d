// expect: error
// mentions: a conversion in a call through a pointer
#include <stdio.h>
int main(void) {
  int (*format)(char *, const char *, ...) = sprintf;
  char a[4];
  format(a, "%d", 10);
}
