// args: -funsigned-char
// expect: proved
#include <limits.h>
#include <string.h>
struct flags { char low : 2; };
int main(void) {
  char any = __VERIFIER_nondet_char(), text[] = "\xff";
  struct flags flags = {3};
  assert(any >= 0 && text[0] == 255 && '\xff' == 255 && (signed char)text[0] == -1);
  assert(CHAR_MIN == 0 && CHAR_MAX == 255 && __CHAR_UNSIGNED__ && flags.low == 3 && L'\xffffffff' < 0);
  assert(strchr(text, -1) == text && _Generic(any, char: 1, unsigned char: 0));
#if '\xff' != 255
#error
#endif
}
