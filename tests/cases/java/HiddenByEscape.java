// expect: violated assert
public class HiddenByEscape {
  public static void main(String[] args) {
    // javac sees a new line here: \u000a assert false;
  }
}
