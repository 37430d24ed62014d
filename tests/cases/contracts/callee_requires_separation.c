// expect: violated pre
//@ requires \separated(p, q);
int sum(int *p, int *q) { return 0; }
//@ requires \valid_read(p) && \valid_read(q);
int outer(int *p, int *q) { return sum(p, q); }
