// expect: error
// mentions: does not model the clause `global`
int count;
//@ global invariant natural: count >= 0;
int unused(void);
int main(void) { count = -1; }
