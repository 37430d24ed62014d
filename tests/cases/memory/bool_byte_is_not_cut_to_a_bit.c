// expect: violated assert
#include <assert.h>
#include <string.h>
int main(void) {
  _Bool flags[4];
  unsigned word;
  memset(flags, 0xff, sizeof flags);
  memcpy(&word, flags, sizeof word);
  assert(word == 0x01010101);
  return 0;
}
