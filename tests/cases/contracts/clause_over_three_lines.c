// expect: violated post
//@ ensures \result >= 0
//@   && \result < 5
//@   && \result != 9;
int seven(void) { return 7; }
