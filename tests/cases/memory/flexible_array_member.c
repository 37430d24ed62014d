// expect: proved
#include <assert.h>
#include <stdlib.h>
struct text { int length; short letters[]; };
int main(void) {
  struct text *text = malloc(sizeof *text + 3 * sizeof(short));
  text->length = 3;
  for (int i = 0; i < 3; i++) text->letters[i] = -i;
  assert(text->length == 3 && text->letters[2] == -2);
  return 0;
}
