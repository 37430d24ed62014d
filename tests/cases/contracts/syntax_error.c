// expect: error
// mentions: syntax error in an annotation: expected a term
//@ ensures \result == ;
int one(void) { return 1; }
