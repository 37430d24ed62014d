// args: -std=c23
// expect: error
// mentions: cannot honour `-std=c23`
int main(void) { return 0; }
