// expect: violated post
class LongArgument {
  /*@ pure */ static int size(long x) { return 8; }
  /*@ pure */ static int size(int x) { return 4; }

  //@ requires x == 1; ensures size(x + 1) == 4;
  static void take(long x) {}
}
