// expect: violated invariant
class LocalIsNotNull {
  static void forget() {
    /*@ non_null @*/ int[] a = new int[1];
    a = null;
  }
}
