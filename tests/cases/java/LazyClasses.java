// expect: proved

public class LazyClasses {
  static int log;
  static int note(int digit) { return log = log * 10 + digit; }
  static class Parent { static int inherited = note(1); }
  static class Child extends Parent { static final int LIMIT = 9; static int own = note(2); }
  static class Unused { static int fails = 1 / log; }

  public static void main(String[] args) {
    assert log == 0 && Child.LIMIT == 9 && log == 0;
    assert Child.inherited == 1 && log == 1;
    Child.own = note(3);
    assert log == 132 && Child.own == 132 - 119;
  }
}
