// expect: error
// mentions: nothing to verify
//@ lemma grows: \forall integer n; n < n + 1;
//@ ensures \result > 0;
int positive(void);
