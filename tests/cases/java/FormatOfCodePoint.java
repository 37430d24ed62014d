// expect: violated exception
// mentions: `%c` does not take this `int`

import org.sosy_lab.sv_benchmarks.Verifier;

public class FormatOfCodePoint {
  public static void main(String[] args) {
    System.out.printf("%c", Verifier.nondetInt());
  }
}
