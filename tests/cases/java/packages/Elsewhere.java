// args: -I library
// expect: proved
public class Elsewhere {
  public static void main(String[] args) {
    assert Answer.get() == 42;
  }
}
