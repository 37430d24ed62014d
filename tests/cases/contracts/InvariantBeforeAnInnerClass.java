// expect: proved
class InvariantBeforeAnInnerClass {
  int count = 1;
  //@ invariant count > 0;
  class Inner {}
}
