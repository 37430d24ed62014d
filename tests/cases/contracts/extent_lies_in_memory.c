// expect: proved
//@ requires \valid_read(a + (0 .. *n - 1)) && \valid_read(n) && *n > 0;
int last(int *a, int *n) { return a[*n - 1]; }
