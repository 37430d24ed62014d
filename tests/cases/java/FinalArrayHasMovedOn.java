// args: --no-assume fresh-globals --entry f
// expect: violated assert

public class FinalArrayHasMovedOn {
  private static final int[] SEEN = {0, 0};
  static int[] seen() { return SEEN; }
  static void f() { assert SEEN.length == 2 && SEEN[1] == 0; }
}
