// expect: proved
#include <assert.h>
#define POSITIVE(n) ({ __label__ done; int is = 1; if (n > 0) goto done; is = 0; done: is; })
static int run(const char *code) {
  static void *const table[] = {&&stop, &&add, &&twice};
  static const int distance = &&twice - &&add;
  int value = 0;
  goto *table[*code++];
add:
  value++;
  goto *(&&add + distance);
twice:
  value *= 2;
  goto *table[*code++];
stop:
  return value;
}
int main(void) { assert(run("\1\2\1") == 10 && POSITIVE(1) && !POSITIVE(0)); }
