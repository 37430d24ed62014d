// expect: violated bounds
public class NoArguments {
  public static void main(String[] args) {
    assert args[0] != null;
  }
}
