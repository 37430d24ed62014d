// args: --no-assume simple-inputs --entry f
// expect: violated pointer

public class ElementMayBeNull {
  static int f(int[][] g) { return g != null && g.length > 0 ? g[0].length : 0; }
}
