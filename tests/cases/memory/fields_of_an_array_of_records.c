// expect: proved
#include <assert.h>
int __VERIFIER_nondet_int(void);
struct item { char tag; int weights[2]; long id; };
static void bump(int *weight) { ++*weight; }
int main(void) {
  struct item items[3] = { { 'a', { 1, 2 }, 10 }, { 'b', { 3, 4 }, 20 }, { 'c', { 5, 6 }, 30 } };
  int i = __VERIFIER_nondet_int();
  if (i < 0 || i > 2) return 0;
  int *weight = items[i].weights;
  weight++;
  bump(weight);
  assert(items[i].weights[1] == 2 * i + 3 && items[i].weights[0] == 2 * i + 1);
  assert(items[i].tag == 'a' + i && (items + i)->id == 10 * i + 10);
  return 0;
}
