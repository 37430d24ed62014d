// args: --no-assume fresh-globals --entry f
// expect: violated pointer

public class StaticReferenceHasMovedOn {
  private static int[] cache = new int[1];
  static void drop() { cache = null; }
  static int f() { return cache.length; }
}
