// expect: proved
#include <assert.h>
#include <errno.h>
#include <stdio.h>
int main(void) {
  errno = 0;
  if (printf("%d", 10) != 2) assert(errno > 0);
}
