// expect: violated post
//@ requires a == \null || \valid_read(a); ensures \result == *a;
int get(int *a) { return a ? *a : 0; }
