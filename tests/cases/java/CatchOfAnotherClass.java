// expect: violated div-zero
import org.sosy_lab.sv_benchmarks.Verifier;

public class CatchOfAnotherClass {
  static int steps;
  static int ratio(int n) { return 10 / n; }

  public static void main(String[] args) {
    try { ratio(Verifier.nondetInt()); } catch (NullPointerException e) {} finally { steps++; }
  }
}
