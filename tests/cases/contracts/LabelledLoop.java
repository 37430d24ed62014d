// expect: violated invariant
class LabelledLoop {
  static void count() {
    int i = 0;
    //@ loop_invariant i <= 2;
    outer: while (i < 3) i++;
  }
}
