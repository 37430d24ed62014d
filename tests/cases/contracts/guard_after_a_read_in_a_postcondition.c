// expect: proved
/*@ requires 0 <= n && \valid_read(a + (0 .. n - 1));
    ensures a[\result] == 0 || \result == n; */
int find(int *a, int n) { int i = 0; while (i < n && a[i]) i++; return i; }
