// args: --no-assume simple-inputs --entry f
// expect: violated div-zero

public class ThisMayBeOfASubclass {
  int size() { return 1; }
  int f() { return 1 / size(); }
  static class Empty extends ThisMayBeOfASubclass { int size() { return 0; } }
}
