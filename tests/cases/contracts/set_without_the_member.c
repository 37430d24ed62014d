// expect: violated post
//@ requires 0 <= x <= 3; ensures \result \in { 2 * k | integer k; 1 <= k <= 3 };
int twice(int x) { return 2 * x; }
