// expect: violated pre
// mentions: does not decrease
//@ requires 0 <= n <= 3; decreases 3 - n;
void down(int n) { if (n > 0) down(n - 1); }
