// expect: violated exception
// mentions: IllegalFormatException

import org.sosy_lab.sv_benchmarks.Verifier;

public class FormatOfCodePoint {
  public static void main(String[] args) {
    System.out.printf("%c", Verifier.nondetInt());
  }
}
