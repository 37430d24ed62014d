// expect: proved
// mentions: defined-behaviour
#include <assert.h>
#include <stdlib.h>
int main(void) {
  assert(atoi("4294967297") == 1);
}
