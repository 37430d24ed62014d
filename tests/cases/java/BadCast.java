// expect: violated pointer
import org.sosy_lab.sv_benchmarks.Verifier;

public class BadCast {
  public static void main(String[] args) {
    Object thing = Verifier.nondetBoolean() ? new BadCast() : "text";
    BadCast same = (BadCast) thing;
  }
}
