// expect: proved
#include <assert.h>
#include <stdint.h>
static void *keys[4];
static unsigned slot(void *key) {
  unsigned at = ((uintptr_t)key >> 4 ^ (uintptr_t)key >> 12) % 4;
  while (keys[at] && keys[at] != key) at = (at + 1) % 4;
  return at;
}
int global;
int main(void) {
  int local;
  keys[slot(&global)] = &global;
  keys[slot(&local)] = &local;
  assert(keys[slot(&global)] == &global && keys[slot(&local)] == &local);
  return 0;
}
