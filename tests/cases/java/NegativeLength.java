// expect: violated bounds
import org.sosy_lab.sv_benchmarks.Verifier;

public class NegativeLength {
  public static void main(String[] args) {
    int[][] rows = new int[0][Verifier.nondetByte() % 2];
  }
}
