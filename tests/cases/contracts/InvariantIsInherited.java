// expect: violated post
class InvariantIsInherited {
  static class Base {
    protected int count;
    //@ invariant count >= 0;
  }
  static class Derived extends Base {
    void drain() { count = -1; }
  }
}
