// expect: proved
// mentions: may read any state
class FunctionMayReadState {
  static int count;
  //@ ensures \result == count;
  //@ function
  static int get() { return count; }
}
