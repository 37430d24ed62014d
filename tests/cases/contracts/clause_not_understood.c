// expect: error
// mentions: the clause `allocates`
//@ allocates \result; ensures \true;
int f(void) { return 0; }
