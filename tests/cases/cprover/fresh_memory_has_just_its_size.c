// expect: violated bounds
void clear(char *to, unsigned n) __CPROVER_requires(__CPROVER_is_fresh(to, n))
  __CPROVER_assigns(__CPROVER_object_whole(to)) { to[n] = 0; }
