// expect: violated post
class PureHoldsInEachCase {
  int count;
  //@ requires n > 0; also requires n <= 0;
  /*@ pure @*/ void touch(int n) { if (n > 0) count = 0; }
}
