// expect: error
// mentions: floating point
import org.sosy_lab.sv_benchmarks.Verifier;

public class ReachedFloat {
  public static void main(String[] args) {
    int n = (int) (Verifier.nondetInt() * 0.5);
  }
}
