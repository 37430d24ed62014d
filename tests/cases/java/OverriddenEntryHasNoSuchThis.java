// args: --no-assume simple-inputs --entry Base.f
// expect: proved

public class OverriddenEntryHasNoSuchThis {
  static class Base {
    int size() { return 1; }
    int f() { return 1 / size(); }
  }
  static class Empty extends Base {
    int size() { return 0; }
    int f() { return 0; }
  }
}
