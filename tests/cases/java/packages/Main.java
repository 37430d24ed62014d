// expect: proved
import static java.lang.Math.max;

import shapes.Square;

public class Main {
  public static void main(String[] args) {
    assert new Square(max(2, Limits.SIDE)).area() == 9;
  }
}
