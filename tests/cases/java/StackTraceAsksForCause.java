// expect: violated assert

public class StackTraceAsksForCause {
  static class Odd extends Error { public Throwable getCause() { assert false; return null; } }

  public static void main(String[] args) {
    new Odd().printStackTrace();
  }
}
