// expect: violated post
//@ ensures \result == 0;
unsigned next(void) { static unsigned calls; return calls++; }
