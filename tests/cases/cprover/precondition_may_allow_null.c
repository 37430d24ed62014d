// expect: violated pointer
int get(int *a) __CPROVER_requires(a == 0 || __CPROVER_is_fresh(a, sizeof *a)) { return *a; }
