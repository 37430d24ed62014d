// expect: violated bounds
#include <string.h>
int main(void) {
  char a[2] = { '/', '/' };
  return strspn(a, "/");
}
