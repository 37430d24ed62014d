// expect: violated exception
// mentions: IllegalFormatException
public class Printed {
  public static void main(String[] args) {
    assert "half: " + 0.5 == "half: 0.5";
    double ratio = Verifier.nondetDouble();
    System.out.println("ratio: " + ratio);
    System.out.printf("%.2f %d", ratio, ratio);
  }
}
