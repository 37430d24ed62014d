// expect: violated post
class AnonymousOverride {
  static class Source {
    //@ ensures \result > 0;
    int next() { return 1; }
  }

  static Source empty() { return new Source() { int next() { return 0; } }; }
}
