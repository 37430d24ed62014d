// expect: proved
#include <assert.h>
#include <setjmp.h>
struct pair { int a, b; };
static int steps;
static struct pair leaf(jmp_buf to, int value) { longjmp(to, value); }
static int down(jmp_buf outer, int depth) {
  jmp_buf own;
  struct pair (*go)(jmp_buf, int) = leaf;
  switch (setjmp(own)) {
  case 0: break;
  case 1: assert(depth == 1); return 10;
  default: assert(0);
  }
  int result = depth == 3 ? go(outer, 0).a : down(depth == 1 ? own : outer, depth + 1);
  steps++;
  return result;
}
int main(void) {
  jmp_buf again;
  volatile int rounds = 0;
  int code = setjmp(again);
  assert(code == rounds);
  if (++rounds < 3) leaf(again, rounds);
  assert(down(again, 0) == 10 && steps == 1);
}
