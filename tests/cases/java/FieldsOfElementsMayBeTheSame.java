// expect: violated assert

public class FieldsOfElementsMayBeTheSame {
  int[] left, right;

  //@ requires a.length == 2 && a[0] != a[1];
  static void f(FieldsOfElementsMayBeTheSame[] a) { assert a[1].left != a[0].right || a[0].left == a[0].right; }
}
