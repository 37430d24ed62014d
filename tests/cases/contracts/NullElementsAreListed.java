// expect: proved
// mentions: simple-inputs
class NullElementsAreListed {
  final int[][] rows = new int[2][];

  //@ requires rows.length > 0;
  int width() { return rows[0].length; }
}
