// expect: proved
//@ requires 0 < n && \forall integer k; 0 <= k < n ==> \valid(a + k);
void last(int *a, int n) { a[n - 1] = 0; }
