// expect: proved
public class BranchTypes {
  static int kind(char c) { return 1; }
  static int kind(int i) { return 2; }

  public static void main(String[] args) {
    int k = 0;
    var own = switch (k) { case 0 -> 3; default -> 'c'; };
    byte small = switch (k) { case 0 -> 1; default -> 2; };
    assert kind(own) == 1 && small == 1 && kind(k == 0 ? 3 : 'c') == 1;
    assert kind(switch (k) { case 0 -> 3; default -> 'c'; }) == 2;
    assert kind(switch (k) { default -> switch (k) { case 0 -> 3; default -> 'c'; }; }) == 2;
  }
}
