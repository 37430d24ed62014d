// expect: violated pointer

public class NullableInput {
  @interface Nullable {}

  //@ ensures \result >= 0;
  static int f(@Nullable int[] a) { return a.length; }
}
