// args: --no-assume fresh-globals --entry f
// expect: proved
// mentions: fresh-globals

public class StaticListStaysListed {
  static class Node { Node next; }
  static Node head;
  static void f() { assert head == null || head.next == null; }
}
