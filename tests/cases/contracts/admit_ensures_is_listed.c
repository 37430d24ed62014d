// expect: proved
// mentions: trusted-contracts
//@ admit ensures \result > 0;
int same(int x) { return x; }
