// expect: violated undefined
// args: --no-assume defined-behaviour
#include <stdlib.h>
int main(void) {
  return atoi("2147483648");
}
