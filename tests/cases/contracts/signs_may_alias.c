// expect: violated post
//@ requires \valid(p) && \valid(q); ensures *p == 0;
void both(int *p, unsigned *q) { *p = 0; *q = 1; }
