// expect: violated post
void reset(int *a, int *b)
  __CPROVER_requires(__CPROVER_is_fresh(a, sizeof *a))
  __CPROVER_requires(__CPROVER_is_fresh(b, sizeof *b) || b == a)
  __CPROVER_assigns(*a, *b)
  __CPROVER_ensures(*a == 1)
{ *a = 1; *b = 2; }
