// expect: proved
//@ requires 0 <= n <= 3; terminates \true; decreases n;
void down(int n) { if (n > 0) down(n - 1); }
