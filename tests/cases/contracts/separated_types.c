// expect: proved
struct box { int n; };
/*@ requires \valid(b) && \valid(out) && \valid(byte) && \separated(b, out, byte);
    ensures b->n == 1; */
void all(struct box *b, int *out, char *byte) { b->n = 1; *out = 2; *byte = 3; }
