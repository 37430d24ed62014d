// expect: proved
// mentions: trusted-contracts
#include <stdlib.h>
char *make(unsigned n) __CPROVER_ensures(__CPROVER_return_value == NULL || __CPROVER_is_fresh(__CPROVER_return_value, n));
void fill(char *to, unsigned n) __CPROVER_requires(__CPROVER_w_ok(to, n)) __CPROVER_assigns(__CPROVER_object_upto(to, n))
  __CPROVER_ensures(__CPROVER_forall { unsigned k; k < n ==> to[k] == 7 });
int main(void) {
  char *row = make(4);
  if (!row) return 0;
  row[3] = 1;
  fill(row, 3);
  __CPROVER_assert(row[2] == 7 && row[3] == 1, "filled");
  free(row);
}
