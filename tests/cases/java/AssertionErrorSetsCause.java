// expect: violated assert

public class AssertionErrorSetsCause {
  static class Odd extends AssertionError {
    Odd(Object detail) { super(detail); }
    public Throwable initCause(Throwable cause) { assert false; return this; }
  }

  public static void main(String[] args) {
    new Odd(new Error());
  }
}
