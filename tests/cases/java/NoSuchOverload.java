// expect: error
// mentions: no method `f` that takes `(boolean)`

public class NoSuchOverload {
  static void f(int x) {}

  public static void main(String[] args) {
    f(true);
  }
}
