// expect: violated div-zero

public class ConstructorOfASubclass {
  int size() { return 1; }
  //@ requires n > 0;
  ConstructorOfASubclass(int n) { n /= size(); }
  static class Empty extends ConstructorOfASubclass {
    Empty() { super(1); }
    int size() { return 0; }
  }
}
