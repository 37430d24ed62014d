// args: --array-size 1000000 --engine invariants
// expect: proved
import org.sosy_lab.sv_benchmarks.Verifier;
public class Sort {
  public static void main(String[] args) {
    int n = Verifier.nondetInt();
    Verifier.assume(n > 0);
    int[] a = new int[n];
    for (int i = 0; i < n; i++) a[i] = Verifier.nondetInt();
    for (int i = 1; i < a.length; i++) {
      int key = a[i], j = i;
      for (; j > 0 && a[j - 1] > key; j--) a[j] = a[j - 1];
      a[j] = key;
    }
    for (int i = 1; i < n; i++) assert a[i - 1] <= a[i];
  }
}
