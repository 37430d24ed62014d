// expect: violated post
/*@ requires 1 < n && \valid(a + (0 .. n - 1));
    assigns a[0 .. n - 2]; */
void clear(int *a, int n) { for (int i = 0; i < n; i++) a[i] = 0; }
