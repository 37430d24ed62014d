// expect: proved
#include <assert.h>
#include <string.h>
struct pair { char kind; int id; };
int main(void) {
  struct pair pairs[3];
  unsigned char *bytes = (unsigned char *)pairs;
  for (int i = 0; i < 24; i++) bytes[i] = i;
  memmove(bytes + 3, pairs, 21);
  assert(pairs[0].id == 0x04030201 && pairs[1].kind == 5 && pairs[2].id == 0x14131211);
  memmove(pairs, bytes + 5, 2 * sizeof *pairs);
  assert(pairs[0].kind == 2 && pairs[1].id == 0x11100f0e && pairs[2].kind == 13);
  return 0;
}
