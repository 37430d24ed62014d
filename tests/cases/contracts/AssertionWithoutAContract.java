// expect: violated assert
class AssertionWithoutAContract {
  static void lonely(int[] a) {
    //@ assert a.length > 0;
  }
  public static void main(String[] args) {}
}
