// expect: proved
#include <assert.h>
static void count(int depth, int *above) {
  int own = 10 * depth;
  if (depth < 3) count(depth + 1, &own);
  assert(own == (depth == 3 ? 30 : depth == 2 ? 50 : 60));
  *above += own;
}
int main(void) {
  int total = 0;
  count(1, &total);
  assert(total == 60);
  return 0;
}
