// expect: violated bounds
#include <stdlib.h>
int main(void) {
  char a[2] = { '1', '2' };
  return strtol(a, 0, 10);
}
