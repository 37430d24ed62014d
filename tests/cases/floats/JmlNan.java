// expect: violated post
class JmlNan {
  //@ ensures \result >= 0;
  static float size(float x) { return Math.abs(x); }
}
