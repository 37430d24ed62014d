// expect: proved
#include <assert.h>
int __VERIFIER_nondet_int(void);
static int twice(int x) { return 2 * x; }
static int next(int x) { return x + 1; }
static int fold(int (*step)(int), int x, int rounds) { return rounds ? fold(step, step(x), rounds - 1) : x; }
static const struct { int (*run)(int); } table[] = { { twice }, { next } };
int main(void) {
  int i = __VERIFIER_nondet_int() & 1;
  assert(fold(table[i].run, 3, 2) == (i ? 5 : 12) && table[0].run != next);
  return 0;
}
