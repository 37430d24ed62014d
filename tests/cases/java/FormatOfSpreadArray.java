// expect: error
// mentions: the arguments of a format

public class FormatOfSpreadArray {
  public static void main(String[] args) {
    System.out.printf("%s", args);
  }
}
