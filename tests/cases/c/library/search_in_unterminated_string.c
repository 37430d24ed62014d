// expect: violated bounds
#include <string.h>
int main(void) {
  char a[2] = { 'a', 'b' };
  return !strstr(a, "bc");
}
