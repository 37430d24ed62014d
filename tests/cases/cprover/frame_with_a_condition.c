// expect: violated post
void set(int *p, int on) __CPROVER_requires(__CPROVER_is_fresh(p, sizeof *p)) __CPROVER_assigns(on > 0: *p)
{ if (on) *p = 1; }
