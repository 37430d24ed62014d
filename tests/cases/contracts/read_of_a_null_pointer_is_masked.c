// expect: proved
/*@ requires a == \null || \valid_read(a);
    requires \valid_read(b);
    ensures \result == *a || \result == *b; */
int either(int *a, int *b) { return a ? *a : *b; }
