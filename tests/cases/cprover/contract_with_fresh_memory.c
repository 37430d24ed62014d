// expect: proved
#include <stddef.h>
void add_one(short *to, const short *from, size_t n)
  __CPROVER_requires(n <= 1000 && __CPROVER_is_fresh(to, n * sizeof *to))
  __CPROVER_requires(__CPROVER_is_fresh(from, n * sizeof *from))
  __CPROVER_requires(__CPROVER_forall { unsigned k; k < n ==> from[k] < 100 })
  __CPROVER_assigns(__CPROVER_object_upto(to, n * sizeof *to))
  __CPROVER_ensures(__CPROVER_forall { unsigned k; k < n ==> to[k] == from[k] + 1 });

void add_one(short *a, const short *b, size_t count) {
  for (unsigned i = 0; i < count; i++)
    __CPROVER_assigns(i, __CPROVER_object_whole(a))
    __CPROVER_loop_invariant(i <= count)
    __CPROVER_loop_invariant(__CPROVER_forall { unsigned k; k < i ==> a[k] == b[k] + 1 })
    __CPROVER_decreases(count - i)
    a[i] = b[i] + 1;
}
