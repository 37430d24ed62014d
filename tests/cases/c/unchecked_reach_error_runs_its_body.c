// args: --property no-overflow
// expect: violated overflow
int n = 2147483646;
void reach_error(void) { n++; }
int main(void) { reach_error(); return n + 1; }
