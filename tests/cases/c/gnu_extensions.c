// expect: proved
#include <assert.h>
#define MAX(a, b) ({ __typeof__(a) x = (a); __auto_type y = (b); x > y ? x : y; })
static int calls;
__attribute__((constructor)) static void early(void) { calls = 10; }
static int next(void) { return ++calls; }
old(a, b) char a; { return a + b; }
extern int renamed(void) __asm__("" "next_of_kin");
int next_of_kin(void) { return 3; }
int kind(int c) {
  switch (c) {
    case 'a' ... 'z': return 1;
    case '0': __attribute__((fallthrough));
    default: return 0;
  }
}
int main(void) {
  assert(MAX(next(), 2) == 11 && (next() ?: 5) == 12 && (0 ?: 5) == 5 && old(257, 2) == 3);
  assert(kind('q') == 1 && kind('0') == 0 && renamed() == 3 && __builtin_expect(calls, 0) == 12);
  assert(_Generic(1L, int: 1, long: 2, default: 3) == 2 && _Generic('a', int: 1, char: 2) == 1);
  assert(__builtin_types_compatible_p(int, signed) && __builtin_popcount(0xf0f1) == 9);
  assert(((unsigned __int128)1 << 100 >> 98) == 4 && __builtin_bswap32(0x01020304) == 0x04030201);
  assert(sizeof __func__ == 5 && (int)2.9 == 2 && '\377' == -1 && L'é' == 233);
  return 0;
}
