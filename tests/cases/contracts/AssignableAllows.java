// expect: proved
// args: --array-size 3
class AssignableAllows {
  static int calls;
  int count;
  int[] items = new int[2];

  /*@ requires 0 <= i && i < items.length;
    @ assignable items[i .. i], count, other.count, calls; @*/
  void put(int i, AssignableAllows other) { items[i] = 1; reset(); other.reset(); calls = 1; }
  void reset() { count = 0; }

  //@ pure
  int[] copy() { int[] own = new int[1]; mark(own); return own; }
  static void mark(int[] a) { a[0] = 1; }
}
