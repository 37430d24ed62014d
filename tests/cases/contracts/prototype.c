// expect: violated post
// mentions: halving.h
#include "halving.h"
int half(int x) { return x / 4; }
