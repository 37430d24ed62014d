// expect: violated bounds
#include <stdlib.h>
#include <string.h>
int main(void) {
  char a[4], *home = getenv("HOME");
  if (home) strcpy(a, home);
}
