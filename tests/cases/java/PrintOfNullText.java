// expect: violated pointer

public class PrintOfNullText {
  public String toString() { return null; }

  public static void main(String[] args) {
    System.out.print(new PrintOfNullText());
  }
}
