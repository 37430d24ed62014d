// expect: proved
unsigned nondet_uint(void);
int main(void) {
  unsigned high = nondet_uint() % 4, low = nondet_uint() % 4, kept = high;
  while (high || low)
    __CPROVER_assigns(high, low)
    __CPROVER_loop_invariant(high <= __CPROVER_loop_entry(high) && kept == __CPROVER_loop_entry(high))
    __CPROVER_decreases(high, low)
    if (low) low--; else high--, low = 3;
  do __CPROVER_decreases(kept) kept--; while (kept < 4);
}
