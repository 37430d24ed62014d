// args: --no-assume simple-inputs --entry f
// expect: proved
// mentions: declares by name

public class AnonymousSubclassStaysListed {
  int size() { return 1; }
  int f() { return 1 / size(); }
  static Object empty() { return new AnonymousSubclassStaysListed() { int size() { return 0; } }; }
}
