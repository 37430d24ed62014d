// expect: violated bounds
import org.sosy_lab.sv_benchmarks.Verifier;

public class CaughtOnlyOnce {
  static int at(int[] a, int i) { return a[i]; }

  public static void main(String[] args) {
    try { at(new int[2], 2); } catch (RuntimeException e) {}
    at(new int[2], Verifier.nondetInt());
  }
}
