// args: --array-size 1000000 --engine invariants
// expect: proved
#include <assert.h>
#define N 1000000
int __VERIFIER_nondet_int(void);
int a[N];
static int maximum(const int *first, const int *last) {
  int best = *first;
  for (const int *p = first; p != last; p++) if (*p > best) best = *p;
  return best;
}
int main(void) {
  for (int i = 0; i < N; i++) a[i] = __VERIFIER_nondet_int();
  int best = maximum(a, a + N);
  for (int i = 0; i < N; i++) assert(a[i] <= best);
}
