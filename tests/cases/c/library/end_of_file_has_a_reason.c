// expect: proved
#include <assert.h>
#include <stdio.h>
int main(void) {
  int c = getchar();
  if (c == EOF) assert(feof(stdin) || ferror(stdin));
  else assert(!feof(stdin) && ungetc(c, stdin) == c && getchar() == c);
}
