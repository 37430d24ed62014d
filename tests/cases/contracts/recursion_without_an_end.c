// expect: error
// mentions: does not end
//@ logic integer total(integer n) = n == 0 ? 0 : total(n - 1) + n;
//@ ensures \result == total(-1);
int zero(void) { return 0; }
