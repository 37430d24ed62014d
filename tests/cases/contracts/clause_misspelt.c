// expect: error
// mentions: the clause `ensure`
//@ ensure \result == 1;
int f(void) { return 0; }
int main(void) { return f(); }
