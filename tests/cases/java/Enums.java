// expect: proved
import org.sosy_lab.sv_benchmarks.Verifier;

public class Enums {
  enum Coin {
    PENNY(1), DIME(10);
    final int cents;
    Coin(int cents) { this.cents = cents; }
  }

  public static void main(String[] args) {
    Coin coin = Verifier.nondetBoolean() ? Coin.DIME : Coin.values()[0];
    int cents = switch (coin) { case PENNY -> 1; case DIME -> 10; };
    assert cents == coin.cents && coin.ordinal() == cents / 10 && coin.equals(coin);
  }
}
