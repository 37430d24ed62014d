// expect: proved
/*@ requires \valid(p) && \valid(q);
    assigns *p, *q;
    ensures *p == \old(*q) && *q == \at(*p, Pre); */
void exchange(int *p, int *q) { int t = *p; *p = *q; *q = t; }

/*@ requires \valid(p) && \valid(q) && \separated(p, q);
    ensures *p == \old(*q) && *q == \old(*p); */
void by_xor(int *p, int *q) { *p ^= *q; *q ^= *p; *p ^= *q; }
