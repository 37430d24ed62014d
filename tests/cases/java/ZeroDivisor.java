// expect: violated div-zero
import org.sosy_lab.sv_benchmarks.Verifier;

public class ZeroDivisor {
  public static void main(String[] args) {
    long rest = 7L % Verifier.nondetChar();
  }
}
