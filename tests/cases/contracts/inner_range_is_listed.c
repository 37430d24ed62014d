// expect: proved
// mentions: lies wholly inside
//@ requires \valid_read(n) && *n == 2 && \valid(a + (0 .. *n - 1)); ensures *n == 2;
void last(int *a, int *n) { a[1] = 0; }
