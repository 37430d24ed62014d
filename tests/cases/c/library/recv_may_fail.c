// expect: violated bounds
#include <sys/socket.h>
int main(void) {
  char a[8];
  a[recv(3, a, sizeof a - 1, 0)] = 0;
}
