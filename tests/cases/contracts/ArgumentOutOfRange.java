// expect: error
// mentions: beyond the range of `int`
class ArgumentOutOfRange {
  /*@ pure */ static boolean isNegative(int x) { return x < 0; }

  //@ requires x == Integer.MAX_VALUE; ensures isNegative(x + 1);
  static void take(int x) {}
}
