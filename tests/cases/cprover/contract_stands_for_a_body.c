// args: --modular --entry main
// expect: violated assert
// mentions: the contract of `raise` stands for it
void raise(int *p) __CPROVER_requires(__CPROVER_is_fresh(p, sizeof *p) && *p < 9) __CPROVER_assigns(*p)
  __CPROVER_ensures(*p > __CPROVER_old(*p)) { ++*p; }
int main(void) { int level = 1; raise(&level); __CPROVER_assert(level == 2, "more than the contract says"); }
