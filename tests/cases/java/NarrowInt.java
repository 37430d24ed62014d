// args: --width 6
// expect: proved

public class NarrowInt {
  public static void main(String[] args) {
    int top = Integer.MAX_VALUE;
    assert top == 31 && top + 1 == Integer.MIN_VALUE && 1 << 7 == 2;
  }
}
