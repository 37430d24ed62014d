// expect: violated assert
public class Angles {
  public static void main(String[] args) {
    double y = Verifier.nondetDouble(), x = Verifier.nondetDouble();
    double angle = Math.atan2(y, x);
    if (Math.abs(angle) > 3.2 || Math.hypot(x, y) < 0) throw new IllegalStateException();
    assert !(angle > 2);
  }
}
