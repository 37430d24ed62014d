// expect: proved
int total;
struct tally { int count; char marks[4]; };
int bump(struct tally *t, int by)
  __CPROVER_requires(__CPROVER_is_fresh(t, sizeof *t) && t->count < 9 && 0 < by && by < 9 && total == 0)
  __CPROVER_assigns(t->count, total)
  __CPROVER_ensures(t->count == __CPROVER_old(t->count) + by && __CPROVER_return_value == __CPROVER_old(t->count))
  __CPROVER_ensures(__CPROVER_forall { unsigned k; k < 4 ==> t->marks[k] == __CPROVER_old(t->marks)[k] })
{
  int before = t->count;
  t->count += by;
  total = by = 0;
  return before;
}
