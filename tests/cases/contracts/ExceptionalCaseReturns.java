// expect: violated post
class ExceptionalCaseReturns {
  /*@ normal_behavior requires v > 0;
    @ also exceptional_behavior requires v <= 0; signals_only IllegalArgumentException; @*/
  static void pass(int v) { if (v < 0) throw new IllegalArgumentException(); }
}
