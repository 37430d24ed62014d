// expect: proved
#include <assert.h>
#include <string.h>
int __VERIFIER_nondet_int(void);
struct triple { int a, b, c; };
int main(void) {
  int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();
  struct triple triples[2] = { { x, y, 3 }, { 4, 5, 6 } };
  memmove((struct triple *)&triples[0].b, &triples[0], sizeof(struct triple));
  assert(triples[0].a == x && triples[0].b == x && triples[0].c == y && triples[1].a == 3);
  return 0;
}
