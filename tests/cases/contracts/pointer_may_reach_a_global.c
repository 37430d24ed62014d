// expect: violated post
int total;
//@ requires \valid(p); ensures total == \old(total);
void clear(int *p) { *p = 0; }
