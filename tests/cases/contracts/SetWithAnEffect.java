// expect: error
// mentions: must not assign within an expression
class SetWithAnEffect {
  int count;
  //@ ghost int last;

  //@ ensures count == 1;
  void start() { /*@ set last = count = 1; */ }
}
