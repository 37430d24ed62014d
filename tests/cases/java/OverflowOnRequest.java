// args: --check overflow
// expect: violated overflow
import org.sosy_lab.sv_benchmarks.Verifier;

public class OverflowOnRequest {
  public static void main(String[] args) {
    int next = Verifier.nondetInt() + 1;
  }
}
