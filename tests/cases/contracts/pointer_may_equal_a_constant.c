// expect: violated post
const int limit = 3;
//@ requires \valid_read(p); ensures \result;
int differs(const int *p) { return p != &limit; }
