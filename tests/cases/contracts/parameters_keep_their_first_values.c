// expect: proved
//@ requires 0 <= n <= 100; ensures \result == n;
int count(int n) { int r = 0; while (n > 0) { n--; r++; } return r; }
