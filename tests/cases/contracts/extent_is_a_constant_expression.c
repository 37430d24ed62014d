// expect: violated post
enum { HALF = 10 };
//@ requires \valid_read(a + (0 .. 2 * HALF - 1)); ensures \result == 0;
int last(int *a) { return a[19]; }
