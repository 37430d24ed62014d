// args: --no-assume simple-inputs --entry f
// expect: violated assert

public class InputMayBeInAStatic {
  static final int[] SHARED = {1};
  static void f(int[] a) { assert a != SHARED; }
}
