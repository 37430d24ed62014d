// expect: violated
#include <assert.h>
#include <stdlib.h>
static int *kept;
static void handler(void) { *kept = 1; }
int main(void) {
  int local;
  kept = &local;
  return atexit(handler);
}
