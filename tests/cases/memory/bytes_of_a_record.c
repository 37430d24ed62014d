// expect: proved
#include <assert.h>
struct mixed { short first; int second; };
int main(void) {
  struct mixed from = { 0x0102, -2 }, to;
  unsigned char *source = (unsigned char *)&from, *target = (unsigned char *)&to;
  for (unsigned i = 0; i < sizeof from; i++) target[i] = source[i];
  assert(to.first == 0x0102 && to.second == -2 && source[0] == 2 && source[4] == 0xfe);
  return 0;
}
