// args: --no-assume simple-inputs --entry f
// expect: violated assert

public class InputMayBeAConstantString {
  static void f(String s) { assert s != "stop"; }
}
