// expect: proved
#include <assert.h>
struct header { char kind; unsigned size : 5; int delta : 3; _Bool last : 1; };
int main(void) {
  struct header h = { 'x', 31, -4, 1 }, *p = &h;
  p->size++;
  assert((h.delta = 7) == -1);
  assert(h.kind == 'x' && h.size == 0 && p->delta == -1 && h.last);
  return 0;
}
