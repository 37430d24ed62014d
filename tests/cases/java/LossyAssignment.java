// expect: error
// mentions: `long` as `int` needs a cast

public class LossyAssignment {
  public static void main(String[] args) {
    int small = 1L;
  }
}
