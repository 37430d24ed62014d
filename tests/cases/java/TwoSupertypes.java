// expect: violated assert
public class TwoSupertypes {
  interface I {}
  interface J {}
  static class A implements I, J {}
  static class B implements I, J {}
  static void take(Object thing) {}
  static void take(J thing) { assert false; }

  public static void main(String[] args) {
    take(args == null ? new A() : new B());
  }
}
