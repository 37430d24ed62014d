// expect: proved
#include <assert.h>
static int trail;
static void note(int *digit) { trail = trail * 10 + *digit; }
#define GUARD(name, digit) int name __attribute__((cleanup(note))) = digit
static int leave(void) {
  GUARD(outer, 1);
  for (int round = 0;; round++) {
    GUARD(inner, 2 + round);
    if (round == 0) continue;
    break;
  }
  {
    GUARD(first, 4);
    goto inside;
  inside:;
    GUARD(second, 5);
    goto out;
  }
out:
  return trail;
}
int main(void) { assert(leave() == 2354 && trail == 23541); }
