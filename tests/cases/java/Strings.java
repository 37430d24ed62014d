// expect: proved

public class Strings {
  static int described;
  public String toString() { described++; return "it"; }

  public static void main(String[] args) {
    String red = "r" + 1, other = "r" + described;
    assert red == "r1" && other != null && other != "r0" && red != "r2";
    System.out.println("it is " + new Strings() + (described += 10));
    assert described == 11;
  }
}
