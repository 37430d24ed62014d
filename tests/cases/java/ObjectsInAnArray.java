// args: --array-size 2
// expect: proved

public class ObjectsInAnArray {
  Object[] items;

  //@ requires items.length > 0;
  //@ ensures items[0] == item;
  void f(Object item) { if (items[0] != item) items[0] = item; }
}
