// expect: proved

public class CaughtFaults {
  static int at(int[] a, int i) { return a[i]; }

  public static void main(String[] args) {
    int caught = 0;
    int[] none = null;
    try { none[0] = 1; } catch (NullPointerException e) { caught++; }
    try { at(new int[2], 2); } catch (ArithmeticException | IndexOutOfBoundsException e) { caught++; }
    try { caught /= 0; } catch (Exception e) { if (e instanceof ArithmeticException) caught++; }
    assert caught == 3;
  }
}
