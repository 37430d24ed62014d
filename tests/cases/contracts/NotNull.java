// expect: proved
public class NotNull {
  // In JML a reference is not null unless it is marked so.
  //@ ensures \result >= 0;
  static int size(int[] a) { return a.length; }
}
