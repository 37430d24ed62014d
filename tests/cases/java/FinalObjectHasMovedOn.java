// args: --no-assume fresh-globals --entry f
// expect: violated assert

public class FinalObjectHasMovedOn {
  static class Cell {
    private int n;
    void step() { n++; }
  }
  private static final Cell[] CELLS = {new Cell()};
  private static final Cell FIRST = CELLS[0];
  static void f() { assert FIRST.n == 0; }
}
