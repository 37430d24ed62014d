// expect: violated post
// mentions: ends the program
#include <stdlib.h>
//@ behavior calm: assumes x >= 0; exits \false;
void stop(int x) { if (x <= 0) exit(1); }
