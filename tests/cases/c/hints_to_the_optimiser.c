// expect: proved
#include <assert.h>
int main(void) {
  char text[4], *end = __builtin_assume_aligned(text, 1);
  int a = 0, b = 0;
  __builtin_choose_expr(sizeof a == 4, a, b) = 1;
  __builtin_prefetch(text + 4, 0, 3);
  __builtin___memcpy_chk(text, "abc", 4, __builtin_object_size(text, 0));
  assert(__builtin_expect_with_probability(a, 1, 0.9) && !b && end[2] == 'c');
  assert(__builtin_object_size(text, 0) == 4 && __builtin_object_size(end, 0) == -1);
}
