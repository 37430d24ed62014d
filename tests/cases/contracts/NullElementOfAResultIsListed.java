// expect: proved
// mentions: is null, which nothing checks
class NullElementOfAResultIsListed {
  //@ ensures \result.length == 1;
  static int[][] rows() { return new int[1][]; }
}
