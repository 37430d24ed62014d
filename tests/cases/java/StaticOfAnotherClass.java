// expect: violated post

public class StaticOfAnotherClass {
  static class Counter {
    private static int count = Math.abs(0);
    static void step() { count++; }
  }

  //@ ensures \result == 0;
  static int f() { return Counter.count; }
}
