// expect: violated bounds
//@ requires \valid_read(a + (0 .. a[0])) && a[0] > 0;
int past(int *a) { return a[a[0] + 1]; }
