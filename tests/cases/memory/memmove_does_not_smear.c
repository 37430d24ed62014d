// expect: violated assert
// A copy that went forwards, member by member, would leave 1 everywhere.
#include <assert.h>
#include <string.h>
struct pair { short a, b; };
int main(void) {
  struct pair pairs[3] = { { 1, 2 }, { 3, 4 }, { 5, 6 } };
  memmove((struct pair *)((char *)pairs + 2), pairs, 2 * sizeof *pairs);
  assert(pairs[1].b == 1);
  return 0;
}
