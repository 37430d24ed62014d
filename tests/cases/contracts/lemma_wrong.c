// expect: violated assert
// mentions: the lemma does not hold
//@ lemma grows: \forall int n; n < 2 * n;
