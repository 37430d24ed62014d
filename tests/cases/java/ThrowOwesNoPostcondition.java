// expect: proved
import org.sosy_lab.sv_benchmarks.Verifier;

public class ThrowOwesNoPostcondition {
  static int positive(int x) {
    @post { rv > 0 }
    if (x <= 0) throw new IllegalArgumentException();
    return x;
  }

  public static void main(String[] args) {
    try { assert positive(Verifier.nondetInt()) > 0; } catch (IllegalArgumentException e) {}
  }
}
