// expect: violated post
//@ ensures \result >= 0 \
    && \result < 5;
int seven(void) { return 7; }
