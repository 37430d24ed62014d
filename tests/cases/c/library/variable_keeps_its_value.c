// expect: proved
#include <assert.h>
#include <stdlib.h>
int main(void) {
  if (getenv("A")) assert(getenv("A"));
}
