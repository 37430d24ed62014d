// expect: proved
// mentions: is not checked for a lambda
class LambdaOverride {
  interface Source {
    //@ ensures \result > 0;
    int next();
  }

  //@ ensures \result != null;
  static Source empty() { return () -> 0; }
}
