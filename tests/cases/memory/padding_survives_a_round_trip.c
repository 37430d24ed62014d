// expect: proved
#include <assert.h>
#include <string.h>
unsigned char __VERIFIER_nondet_uchar(void);
struct entry { char kind; long id; short port; };
int main(void) {
  unsigned char in[sizeof(struct entry)], out[sizeof(struct entry) + 3];
  struct entry entry;
  for (unsigned i = 0; i < sizeof in; i++) in[i] = __VERIFIER_nondet_uchar();
  memcpy(&entry, in, sizeof entry);
  memcpy(out + 3, &entry, sizeof entry);
  assert(out[3 + 1] == in[1] && out[3 + 7] == in[7] && out[3 + 23] == in[23]);
  return 0;
}
