// expect: violated post
/*@ requires 2 <= n && \valid(a + (0 .. n - 1));
    ensures \forall integer k; k == 0 || k == n - 1 ==> a[k] == 0; */
void clear_ends(int *a, int n) { a[0] = 0; }
