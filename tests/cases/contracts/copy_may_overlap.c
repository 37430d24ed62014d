// expect: violated post
/*@ requires 0 <= n && \valid_read(a + (0 .. n - 1)) && \valid(b + (0 .. n - 1));
    ensures \forall integer k; 0 <= k < n ==> b[k] == \old(a[k]); */
void copy(const int *a, int *b, int n) { for (int i = 0; i < n; i++) b[i] = a[i]; }
