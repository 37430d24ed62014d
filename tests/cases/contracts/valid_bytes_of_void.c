// expect: violated bounds
//@ requires 0 <= n && \valid((char *)p + (0 .. n - 1));
void wipe(void *p, int n) { for (int i = 0; i <= n; i++) ((char *)p)[i] = 0; }
