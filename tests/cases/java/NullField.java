// expect: violated pointer
import org.sosy_lab.sv_benchmarks.Verifier;

public class NullField {
  NullField next;

  public static void main(String[] args) {
    NullField list = new NullField();
    if (Verifier.nondetBoolean()) list.next = list;
    list.next.next = null;
  }
}
