// args: --entry f
// expect: proved
// mentions: simple-inputs

public class SimpleInputsAreListed {
  static int f(int[] a) { return a[0]; }
}
