// expect: proved
class InheritedClauseKeepsItsNames {
  static class Base {
    private /*@ spec_public @*/ int size;
    //@ requires 0 <= by && by < 9;
    //@ ensures \result == size / (by + 1);
    int share(int by) { return size / (by + 1); }
  }
  static class Derived extends Base {
    int size;
    int share(int parts) { return super.share(parts); }
  }
}
