// expect: proved
#include <assert.h>
#include <stdint.h>
#include <string.h>
int __VERIFIER_nondet_int(void);
static int up(int x) { return x + 1; }
static int down(int x) { return x - 1; }
int main(void) {
  uintptr_t guard = 0x5a5a5a5a, hidden[2] = { (uintptr_t)up ^ guard, (uintptr_t)down ^ guard };
  int which = __VERIFIER_nondet_int() & 1, (*copied)(int);
  uintptr_t address = hidden[which] ^ guard;
  memcpy(&copied, &address, sizeof copied);
  assert(hidden[0] != hidden[1]);
  assert(((int (*)(int))address)(5) == (which ? 4 : 6) && copied(0) == (which ? -1 : 1));
  return 0;
}
