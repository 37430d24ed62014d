// expect: proved
public class FaultGetsItsObject {
  static String name(int[] none) {
    try { return "" + none[0]; } catch (NullPointerException | ArithmeticException e) { return e.getClass().getSimpleName(); }
  }

  public static void main(String[] args) {
    try { assert name(null).equals("NullPointerException"); } catch (RuntimeException e) { assert e == null; }
  }
}
