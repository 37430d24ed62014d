// expect: proved
#include <assert.h>
int main(void) {
  signed char a = __VERIFIER_nondet_char(), narrow;
  unsigned char b = __VERIFIER_nondet_uchar();
  unsigned long long wide;
  unsigned __int128 most = -1, huge;
  long product;
  assert(__builtin_add_overflow(a, b, &narrow) == (a + b > 127) && narrow == (signed char)(a + b));
  assert(__builtin_sub_overflow(a, (unsigned)b, &wide) == (a < b) && wide == a - b);
  assert(__builtin_mul_overflow_p(a, 2u, (unsigned char)0) == (a < 0));
  assert(__builtin_smull_overflow(-(1L << 62), -2, &product) && product < 0);
  assert(!__builtin_smull_overflow(1L << 62, -2, &product) && product < 0);
  assert(__builtin_mul_overflow(most, 2, &huge) && !__builtin_mul_overflow(most, 1, &huge));
  _Static_assert(__builtin_add_overflow_p(2147483647, 1, 0), "it is a constant");
}
