// expect: violated assert
#include <assert.h>
#include <stdint.h>
struct __attribute__((packed)) header { int length; char kind; };
int main(void) {
  struct header header;
  assert((uintptr_t)&header % 2 == 0);
  return 0;
}
