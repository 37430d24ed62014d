/*
// args: -std=c89 -m32
// expect: proved
*/
#if defined __STDC_VERSION__ || !defined __STRICT_ANSI__ || defined linux || !__GNUC_GNU_INLINE__
#error
#endif
int typeof(int restrict) { return restrict + 1; }
int main(void) {
  int inline = 1, asm = typeof(inline);
  assert(asm == 2 && sizeof 2147483648 == 4 && -2147483648 > 0);
  return 0;
}
