// expect: error
// mentions: `IllegalFormatException` and its subclasses

public class FormatExceptionByName {
  public static void main(String[] args) {
    try { System.out.printf("%d"); } catch (java.util.MissingFormatArgumentException e) {}
  }
}
