// expect: violated post
class SignalsWrong {
  //@ signals (IllegalArgumentException e) v < 0;
  static void pass(int v) { if (v <= 0) throw new IllegalArgumentException(); }
}
