// expect: proved
#include <assert.h>
unsigned char __VERIFIER_nondet_uchar(void);
struct key { char kind; int id; } keys[2];
int main(void) {
  unsigned char *bytes = (unsigned char *)keys, at = __VERIFIER_nondet_uchar() % 3 + 9;
  assert(bytes[at] == 0);
  bytes[at] = 0x5a;
  assert(bytes[at] == 0x5a && bytes[at - 8] == 0 && keys[1].kind == 0 && keys[1].id == 0);
  return 0;
}
