// args: --property assert
// expect: proved
import org.sosy_lab.sv_benchmarks.Verifier;

public class UncaughtEndsTheRun {
  public static void main(String[] args) {
    int n = Verifier.nondetInt();
    int q = 1 / n;
    assert n != 0;
  }
}
