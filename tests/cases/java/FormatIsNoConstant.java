// expect: error
// mentions: a format that is not a constant

public class FormatIsNoConstant {
  public static void main(String[] args) {
    System.out.printf(args.length + "%");
  }
}
