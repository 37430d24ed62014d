// args: --no-assume simple-inputs --entry f
// expect: proved

public class ThisAndOuterAreNotNull {
  int n;
  class Inner { int f() { return n; } }
}
