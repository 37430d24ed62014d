// expect: proved
public class OuterNames {
  static int ordinal = 7;
  enum Only { ONE; int outer() { return ordinal; } }

  public static void main(String[] args) {
    int yield = 0;
    yield++;
    assert Only.ONE.outer() == 7 && switch (yield) { default -> { yield ++ordinal; } } == 8;
  }
}
