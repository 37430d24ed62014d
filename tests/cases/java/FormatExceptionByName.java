// expect: error
// mentions: the subclasses of `IllegalFormatException`

public class FormatExceptionByName {
  public static void main(String[] args) {
    try { System.out.printf("%d"); } catch (java.util.MissingFormatArgumentException e) {}
  }
}
