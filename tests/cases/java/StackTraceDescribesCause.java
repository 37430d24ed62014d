// expect: violated assert

public class StackTraceDescribesCause {
  static class Odd extends Error { public String getMessage() { assert false; return ""; } }

  public static void main(String[] args) {
    new Error("outer", new Odd()).printStackTrace();
  }
}
