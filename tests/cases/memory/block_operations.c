// expect: proved
#include <assert.h>
#include <string.h>
struct link { struct link *next; int value; };
int main(void) {
  int a[6] = { 1, 2, 3, 4, 5, 6 }, b[6];
  memcpy(b, a, sizeof a);
  memmove(a + 1, a, 4 * sizeof *a);
  memmove(b, b + 2, 3 * sizeof *b);
  assert(a[1] == 1 && a[4] == 4 && a[5] == 6 && b[0] == 3 && b[2] == 5 && b[3] == 4);
  memset(b, 1, 5);
  assert(b[0] == 0x01010101 && b[1] == 1);
  struct link first = { &first, 4 }, second;
  memcpy(&second, &first, sizeof first);
  memset(&first, 0, sizeof first);
  assert(second.next == &first && second.value == 4 && !first.next);
  return 0;
}
