// args: --entry main
// expect: violated pre
void copy(int *to, int *from) __CPROVER_requires(__CPROVER_is_fresh(to, 4))
  __CPROVER_requires(__CPROVER_is_fresh(from, 4)) __CPROVER_assigns(*to) { *to = *from; }
int main(void) { int pair[2] = {0}; copy(pair, pair); }
