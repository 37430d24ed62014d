// expect: violated post
//@ check requires x > 0; ensures \result > 0;
int same(int x) { return x; }
