// expect: error
// mentions: where its axioms do not define it
/*@ axiomatic Sign {
      logic integer sign(integer n);
      axiom up: \forall integer n; n > 0 ==> sign(n) == 1;
    } */
//@ ensures \result == sign(n);
int one(int n) { return 1; }
