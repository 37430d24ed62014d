// args: --no-assume simple-inputs --entry f
// expect: violated assert

public class SubclassMayBeTheSame {
  static class Base { int n; }
  static class Derived extends Base {}

  static void f(Base b, Derived d) {
    if (b == null || d == null) return;
    b.n = 1;
    d.n = 2;
    assert b.n == 1;
  }
}
