// expect: violated post
#include <stdlib.h>
void drop(char *a, char *b) __CPROVER_requires(__CPROVER_is_fresh(a, 1) && __CPROVER_is_fresh(b, 1))
  __CPROVER_frees(a) { free(a); free(b); }
