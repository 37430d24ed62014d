// expect: error
// mentions: may call only `pure` methods
class AssertionWithAnEffect {
  int count;
  boolean bump() { count = 1; return true; }

  //@ ensures count == 1;
  void start() { /*@ assert bump(); */ }
}
