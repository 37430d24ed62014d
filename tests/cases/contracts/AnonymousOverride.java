// expect: proved
// mentions: is not checked for a lambda
class AnonymousOverride {
  static class Source {
    //@ ensures \result > 0;
    int next() { return 1; }
  }

  static Source empty() { return new Source() { int next() { return 0; } }; }
}
