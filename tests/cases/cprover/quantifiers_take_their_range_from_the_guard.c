// expect: proved
int main(void) {
  int row[4] = {1, 2, 3, 4}, *none = 0;
  __CPROVER_assert(__CPROVER_forall { int k; (k >= 0 && k < sizeof row / sizeof *row) ==> row[k] == k + 1 }, "all");
  __CPROVER_assert(__CPROVER_forall { unsigned k; !(2 > k) || row[k] < 3 }, "as a disjunction");
  __CPROVER_assert(__CPROVER_exists { unsigned long k; 1 < k && k <= 3 && row[k] == 4 }, "the last");
  __CPROVER_assert(!__CPROVER_exists { int k; 1 < k && k < 3 && row[k] != 3 }, "strict on both sides");
  __CPROVER_assert(__CPROVER_forall { unsigned k; none && k < *none ==> 0 }, "a guarded bound");
  __CPROVER_assert(__CPROVER_forall { unsigned char k; k < 1000 ==> k < 256 }, "a narrow type");
  __CPROVER_assert(__CPROVER_exists { signed char k; 5u <= k && k < 0 }, "negative, and so large");
  __CPROVER_assert(__CPROVER_forall { unsigned k; k < 0u ==> 0 }, "empty");
}
