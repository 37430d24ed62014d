// expect: violated exception
class SignalsOnlyAnother {
  //@ signals_only IllegalArgumentException;
  static void pass(int v) { if (v <= 0) throw new IllegalStateException(); }
}
