// expect: error
// mentions: cleanup
void reach_error(void);
void fail(int *unused) { reach_error(); }
int main(void) { int guard __attribute__((cleanup(fail))); }
