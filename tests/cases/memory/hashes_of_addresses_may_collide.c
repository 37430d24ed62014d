// expect: violated assert
#include <assert.h>
#include <stdint.h>
long first, second;
static unsigned hash(void *key) { return (uintptr_t)key * 0x9e3779b97f4a7c15u >> 60; }
int main(void) {
  assert(hash(&first) != hash(&second));
  return 0;
}
