// expect: violated invariant
// mentions: the measure does not decrease
int main(void) {
  for (unsigned high = 2, low = 0; high; ) __CPROVER_decreases(low, high) if (low) low--; else high--, low = 1;
}
