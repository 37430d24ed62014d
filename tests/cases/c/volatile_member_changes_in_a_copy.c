// args: --no-assume plain-volatile
// expect: violated assert
struct port { volatile int lines[2]; } port;
int main(void) { struct port seen = port; assert(*(int *)&seen.lines[1] == 0); }
