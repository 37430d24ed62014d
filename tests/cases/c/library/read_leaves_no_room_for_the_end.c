// expect: violated bounds
#include <unistd.h>
int main(void) {
  char a[8];
  ssize_t n = read(0, a, sizeof a);
  if (n >= 0) a[n] = 0;
}
