// expect: violated post
// mentions: may not assign this
class AssignableInACallee {
  //@ requires a.length > 0;
  //@ pure
  static int[] copy(int[] a) { int[] own = new int[1]; mark(own); mark(a); return own; }
  static void mark(int[] a) { a[0] = a[0]; }
}
