// expect: proved
// mentions: simple-inputs

public class InterfaceInput {
  interface Shape { int sides(); }
  static class Square implements Shape { public int sides() { return 4; } }
  enum Odd implements Shape { TRIANGLE; public int sides() { return 3; } }

  //@ ensures \result > 2;
  static int f(Shape shape) { return shape.sides(); }
}
