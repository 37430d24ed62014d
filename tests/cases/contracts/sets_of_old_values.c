// expect: violated post
/*@ requires \valid(a) && \valid(b);
    ensures \exists int *p; p \in {a, b} && *p == \old(*a);
    ensures {*a, *b} == \old({*a, *b}); */
void order(int *a, int *b) { if (*a > *b) *b = *a; }
