// args: --entry push --array-size 4
// expect: proved

public class InstanceEntry {
  static int step = Integer.signum(5);
  int[] items;
  int size;
  InstanceEntry unread;

  void push(int item) {
    @pre { 0 <= size && size < items.length }
    @post { size == old(size) + 1; items[size - 1] == item }
    items[size] = item;
    size += step;
  }
}
