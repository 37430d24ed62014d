// expect: violated post
int total = 0;
//@ ensures \result == 0;
int get(void) { return total; }
