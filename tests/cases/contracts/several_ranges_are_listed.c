// expect: proved
// mentions: have no gaps
//@ requires \valid(a) && \valid(a + 2);
void middle(int *a) { a[1] = 0; }
