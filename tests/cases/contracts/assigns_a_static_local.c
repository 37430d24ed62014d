// expect: violated post
//@ assigns \nothing;
unsigned next(void) { static unsigned calls; return calls++; }
