// args: --property assert
// expect: violated assert
import org.sosy_lab.sv_benchmarks.Verifier;

public class ThrownAssertionError {
  public static void main(String[] args) {
    Error error = Verifier.nondetBoolean() ? new AssertionError() : new Error();
    try { throw error; } catch (Exception e) {}
  }
}
