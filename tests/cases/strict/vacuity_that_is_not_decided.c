// expect: proved
// mentions: has not decided whether any run meets the assumptions
// The product is that of two primes of 61 and 62 bits.
int main(void) {
  unsigned long a = nondet_ulong(), b = nondet_ulong();
  assume(a > 1 && b > 1 && (unsigned __int128)a * b == (unsigned __int128)2305843009213693951 * 4611686018427387847);
}
