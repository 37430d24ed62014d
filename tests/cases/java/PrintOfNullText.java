// expect: violated pointer
// mentions: PrintOfNullText.java:9

public class PrintOfNullText {
  public String toString() { return null; }

  public static void main(String[] args) {
    System.out.println(new PrintOfNullText());
    System.out.print(new PrintOfNullText());
  }
}
