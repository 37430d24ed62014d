// args: --no-assume plain-volatile
// expect: violated bounds
volatile int lines[2];
int main(void) { int i = 2; lines[i]; }
