// expect: proved
#include <assert.h>
typedef union { int *number; const char *text; } either __attribute__((transparent_union));
union word { int whole; unsigned char bytes[4]; };
static int first(either given) { return *given.text; }
int main(void) {
  int n = 0x102;
  union word word = (union word)n;
  assert(word.bytes[1] == 1 && first(&n) == 2 && first("a") == 'a');
}
