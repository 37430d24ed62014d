// expect: proved
//@ nullable_by_default
class NullableByDefault {
  int[] items;
  //@ ensures \result == null && items == null;
  int[] drop() { items = null; return null; }
}
