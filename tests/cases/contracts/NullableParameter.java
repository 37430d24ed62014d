// expect: violated pointer
class NullableParameter {
  //@ ensures \result >= 0;
  static int size(/*@ nullable @*/ int[] a) { return a.length; }
}
