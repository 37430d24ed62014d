// expect: proved
int main(void) {
  unsigned char small = 200;
  __CPROVER_assert(!__CPROVER_overflow_plus(small, small), "promoted");
  __CPROVER_assert(__CPROVER_overflow_minus(0u, 1) && !__CPROVER_overflow_minus(0, 1), "sign");
  __CPROVER_assert(__CPROVER_overflow_mult(1 << 16, 1 << 15) && !__CPROVER_overflow_mult(1L << 16, 1 << 15), "width");
  __CPROVER_assert(__CPROVER_overflow_unary_minus(-2147483647 - 1), "negation");
  __CPROVER_assert(__CPROVER_overflow_shl(1, 31) && !__CPROVER_overflow_shl(1u, 31), "shift");
}
