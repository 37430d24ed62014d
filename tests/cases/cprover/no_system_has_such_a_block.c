// args: --no-assume allocation-succeeds
// expect: proved
#include <stdlib.h>
size_t nondet_size_t(void);
int main(void) {
  size_t room = nondet_size_t();
  char *block = malloc(room);
  if (block && room) block[room - 1] = 0;
}
