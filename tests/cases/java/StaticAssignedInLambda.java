// args: --no-assume fresh-globals --entry f
// expect: violated assert

public class StaticAssignedInLambda {
  private static int calls;
  static Runnable counter() { return () -> calls++; }
  static void f() { assert calls == 0; }
}
