// args: --no-assume plain-volatile
// expect: violated assert
volatile unsigned ticks;
int main(void) { assert(ticks++ == 0); }
