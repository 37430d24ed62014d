// expect: violated bounds
#include <netinet/in.h>
int main(void) {
  struct in_addr address = { 0 };
  return connect(3, (struct sockaddr *)&address, sizeof(struct sockaddr_in));
}
