// expect: violated exception
// mentions: IllegalStateException
import org.sosy_lab.sv_benchmarks.Verifier;

public class UncaughtThrow {
  public static void main(String[] args) {
    if (Verifier.nondetInt() == 3) throw new IllegalStateException("three");
  }
}
