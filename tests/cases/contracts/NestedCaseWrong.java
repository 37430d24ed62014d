// expect: violated post
class NestedCaseWrong {
  /*@ old int twice = 2 * v;
    @ requires -9 < v && v < 9;
    @ {| requires v > 0; ensures \result == twice;
    @ also requires v <= 0; ensures \result == -twice; |} @*/
  static int of(int v) { v += v; return v; }
}
