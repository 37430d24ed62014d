// expect: error
// mentions: `double` as `float` needs a cast
public class NarrowingNeedsACast {
  public static void main(String[] args) { float half = 0.5; }
}
