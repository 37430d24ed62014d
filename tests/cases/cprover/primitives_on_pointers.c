// expect: proved
#include <stdlib.h>
int main(void) {
  int row[4], other;
  char *gone = malloc(3), *block = malloc(5);
  free(gone);
  __CPROVER_assert(__CPROVER_r_ok(row + 1, 12) && !__CPROVER_r_ok(row + 1, 13), "to the end");
  __CPROVER_assert(__CPROVER_w_ok(row + 4, 0) && !__CPROVER_r_ok(row + 4), "past the end");
  __CPROVER_assert(!__CPROVER_r_ok(gone, 1) && !__CPROVER_r_ok((char *)0, 0), "no object");
  __CPROVER_assert(!__CPROVER_r_ok(block, (__CPROVER_size_t)-1), "no wrapping");
  __CPROVER_assert(__CPROVER_r_ok("ab", 3) && !__CPROVER_w_ok("ab", 1), "a literal");
  __CPROVER_assert(__CPROVER_same_object(row, row + 4) && !__CPROVER_same_object(row, &other), "objects");
  __CPROVER_assert(__CPROVER_POINTER_OBJECT(row + 2) == __CPROVER_POINTER_OBJECT(row), "one number");
  __CPROVER_assert(__CPROVER_POINTER_OBJECT(block) != __CPROVER_POINTER_OBJECT(row), "two numbers");
  __CPROVER_assert(__CPROVER_POINTER_OFFSET(row + 3) == 12 && __CPROVER_POINTER_OFFSET(NULL) == 0, "offsets");
  __CPROVER_assert(__CPROVER_OBJECT_SIZE(block + 2) == 5 && __CPROVER_OBJECT_SIZE(NULL) == 0, "sizes");
  __CPROVER_assert(__CPROVER_pointer_in_range(row, row + 2, row + 2), "in range");
  __CPROVER_assert(!__CPROVER_pointer_in_range(row, &other, row + 2), "elsewhere");
}
