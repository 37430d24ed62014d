// expect: violated pointer
// mentions: cannot hold

public class CovariantArray {
  public static void main(String[] args) {
    Object[] things = new String[1];
    things[0] = new Object();
  }
}
