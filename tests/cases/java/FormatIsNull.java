// expect: violated pointer

public class FormatIsNull {
  public static void main(String[] args) {
    System.out.printf(null);
  }
}
