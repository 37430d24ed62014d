// expect: violated invariant
class LoopWritesALocalArray {
  static void fill() {
    int[] cells = new int[2];
    //@ loop_writes i;
    for (int i = 0; i < 2; i++) cells[i] = 1;
  }
}
