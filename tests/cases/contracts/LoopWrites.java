// expect: violated invariant
class LoopWrites {
  //@ requires a.length > 1;
  static void set(int[] a) {
    //@ loop_writes i, a[0];
    for (int i = 0; i < 2; i++) a[i] = 1;
  }
}
