// expect: violated post
class ResultIsNotNull {
  //@ requires true;
  static int[] make() { return null; }
}
