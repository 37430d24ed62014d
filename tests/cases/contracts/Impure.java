// expect: violated post
public class Impure {
  //@ requires a != null && a.length > 0;
  static /*@ pure @*/ void clear(int[] a) { a[0] = 0; }
}
