/*@ requires 0 < n && \valid_read(a + (0 .. n - 1));
    assigns \nothing;
    ensures \forall integer k; 0 <= k < n ==> \result <= a[k]; */
int smallest(const int *a, int n) {
  int best = a[0];
  for (int i = 1; i < n; i++) if (a[i] < best) best = a[i];
  return best;
}
