// expect: proved
class PureConstructor {
  int size;
  int[] items = new int[2];
  //@ pure
  PureConstructor(int n) { size = n; items[0] = n; }
}
