// expect: proved
class GhostField {
  //@ public ghost int calls = 0;
  //@ requires 0 <= calls && calls < 9 && a.length < 3;
  //@ assignable calls;
  //@ ensures calls == \old(calls) + 1;
  void visit(int[] a) {
    //@ ghost int seen = 0;
    //@ loop_invariant seen >= 0;
    for (int item : a) {
      //@ set seen = seen + 1;
    }
    //@ assert seen == a.length;
    //@ set calls = calls + 1;
  }
}
