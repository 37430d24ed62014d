// expect: proved
// args: --check leak
#include <assert.h>
#include <stdlib.h>
static int trail;
static void first(void) { trail = trail * 10 + 1; }
static void second(void) { trail = trail * 10 + 2; }
__attribute__((destructor)) static void last(void) { assert(trail == 21); }
int main(void) {
  atexit(first);
  atexit(second);
  if (__VERIFIER_nondet_bool()) exit(1);
  return 0;
}
