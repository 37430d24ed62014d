// expect: proved
#include <assert.h>
enum { top = __builtin_clz(8) };
int main(void) {
  unsigned n = __VERIFIER_nondet_uint(), zero = 0;
  long long minus = -4;
  if (n) assert(n << __builtin_clz(n) >> 31 && n >> __builtin_ctz(n) & 1);
  assert(top == 28 && __builtin_ffs(zero) == 0 && __builtin_ffsll(minus) == 3);
  assert(__builtin_clrsbll(minus) == 61 && __builtin_clrsb(zero) == 31);
  assert(__builtin_parityl(minus + 11) == 1 && __builtin_popcount(minus) == 30);
}
