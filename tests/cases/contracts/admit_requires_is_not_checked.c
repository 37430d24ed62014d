// expect: proved
//@ admit requires x > 0; ensures \result > 0;
int same(int x) { return x; }
//@ ensures \result > 0;
int any(int x) { return same(x); }
