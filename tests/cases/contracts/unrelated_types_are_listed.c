// expect: proved
// mentions: whose types are unrelated
//@ requires \valid(p) && \valid(q); ensures *p == 0;
void both(int *p, long *q) { *p = 0; *q = 1; }
