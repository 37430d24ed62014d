// expect: violated post
struct { unsigned ready : 1, done : 1; } flags;
//@ assigns flags.ready;
void finish(void) { flags.done = 1; }
