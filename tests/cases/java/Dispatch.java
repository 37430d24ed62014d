// expect: proved
import org.sosy_lab.sv_benchmarks.Verifier;

public class Dispatch {
  interface Shape { int area(); default int twice() { return 2 * area(); } }
  static class Line implements Shape { public int area() { return 0; } }
  static class Square implements Shape {
    final int side;
    Square(int side) { this.side = side; }
    public int area() { return side * side; }
  }
  static int kind(Shape shape) { return 1; }
  static int kind(Square square) { return 2; }
  static int kind(long number) { return 3; }
  static int kind(int... numbers) { return 2 + numbers.length; }

  public static void main(String[] args) {
    int side = Verifier.nondetByte();
    Shape shape = Verifier.nondetBoolean() ? new Square(side) : new Line();
    assert shape.twice() == (shape instanceof Square ? 2 * side * side : 0);
    assert kind(shape) == 1 && kind(new Square(1)) == 2 && kind('c') == 3 && kind(1, 2) == 4;
  }
}
