// expect: proved
#include <assert.h>
#include <string.h>
struct option { _Bool is_set; short value; };
int main(void) {
  struct option option, copy;
  memset(&option, 0xa4, sizeof option);
  memcpy(&copy, &option, sizeof copy);
  assert(*(unsigned char *)&copy.is_set == 0xa4);
  copy.is_set = 7;
  assert(*(unsigned char *)&copy.is_set == 1);
  return 0;
}
