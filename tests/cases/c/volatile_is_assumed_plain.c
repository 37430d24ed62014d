// expect: proved
// mentions: plain-volatile
static volatile int ready;
int main(void) { int samples[4]; if (ready) samples[4] = 1; }
