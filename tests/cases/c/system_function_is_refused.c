// expect: error
// mentions: the library function `ppoll`
#define _GNU_SOURCE
#include <poll.h>
int main(void) {
  struct pollfd one = {0, POLLIN, 0};
  ppoll(&one, 1, 0, 0);
  assert(one.revents == 0);
}
