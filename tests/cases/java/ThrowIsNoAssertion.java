// args: --property assert
// expect: proved
import org.sosy_lab.sv_benchmarks.Verifier;

public class ThrowIsNoAssertion {
  public static void main(String[] args) {
    if (Verifier.nondetInt() == 3) throw new IllegalStateException("three");
  }
}
