/* The compiler's built-in functions. */

int __builtin_popcountll(unsigned long long n) {
  n -= n >> 1 & 0x5555555555555555;
  n = (n & 0x3333333333333333) + (n >> 2 & 0x3333333333333333);
  n = (n + (n >> 4)) & 0x0f0f0f0f0f0f0f0f;
  n += n >> 8;
  n += n >> 16;
  return (n + (n >> 32)) & 127;
}

unsigned short __builtin_bswap16(unsigned short n) { return (unsigned)n << 8 | n >> 8; }
unsigned __builtin_bswap32(unsigned n) {
  return (unsigned)__builtin_bswap16(n) << 16 | __builtin_bswap16(n >> 16);
}
unsigned long long __builtin_bswap64(unsigned long long n) {
  return (unsigned long long)__builtin_bswap32(n) << 32 | __builtin_bswap32(n >> 32);
}
