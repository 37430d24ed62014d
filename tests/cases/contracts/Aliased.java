// expect: violated post
public class Aliased {
  //@ requires a != null && b != null && a.length > 0 && b.length > 0;
  //@ ensures a[0] == 1;
  static void set(int[] a, int[] b) { a[0] = 1; b[0] = 2; }
}
