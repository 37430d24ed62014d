// expect: violated pre
class ArgumentIsNotNull {
  //@ ensures true;
  static void take(int[] a) {}
  public static void main(String[] args) { take(null); }
}
