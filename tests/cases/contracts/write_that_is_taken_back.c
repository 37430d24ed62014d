// expect: violated post
/*@ requires \valid(p) && \valid(q);
    assigns \nothing;
    ensures \result == *q; */
int peek(int *p, int *q) { int t = *p; *p = 0; int r = *q; *p = t; return r; }
