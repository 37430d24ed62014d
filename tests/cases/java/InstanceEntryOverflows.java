// args: --entry push --array-size 4
// expect: violated bounds
// mentions: this.size

public class InstanceEntryOverflows {
  static int step = Integer.signum(5);
  int[] items;
  int size;
  InstanceEntryOverflows unread;

  void push(int item) {
    @pre { 0 <= size && size <= items.length }
    @post { size == old(size) + 1; items[size - 1] == item }
    items[size] = item;
    size += step;
  }
}
