// expect: violated post
// mentions: 4294967295
//@ ensures \result == x + 1;
unsigned next(unsigned x) { return x + 1; }
