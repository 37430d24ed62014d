// args: --property assert
// expect: violated assert
import org.sosy_lab.sv_benchmarks.Verifier;

public class CatchAsserts {
  public static void main(String[] args) {
    try {
      int[] a = new int[2];
      a[Verifier.nondetInt() & 3] = 1;
    } catch (Exception e) {
      assert false;
    }
  }
}
