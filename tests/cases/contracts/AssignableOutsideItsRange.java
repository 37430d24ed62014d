// expect: violated post
class AssignableOutsideItsRange {
  //@ requires a.length > 2; assignable a[0 .. 1];
  static void set(int[] a) { a[2] = 0; }
}
