// args: --no-assume fresh-globals --entry f
// expect: proved

public class StaticsThatCannotChange {
  private static int limit = 3;
  private static final int[] SQUARES = new int[3];
  static { for (int i = 0; i < 3; i++) SQUARES[i] = i * i; }
  enum Coin {
    DIME(10);
    private int cents;
    Coin(int cents) { this.cents = cents; }
  }

  static void f(int[] other) {
    other[0] = 1;
    assert limit == SQUARES.length && SQUARES[2] == 4 && Coin.DIME.cents == 10;
  }
}
