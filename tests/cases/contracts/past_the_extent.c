// expect: violated bounds
// mentions: "a":[0,
//@ requires 0 < n && \valid_read(a + (0 .. n - 1));
int last(const int *a, int n) { return a[n]; }
