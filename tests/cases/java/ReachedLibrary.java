// expect: error
// mentions: `String.length`

public class ReachedLibrary {
  public static void main(String[] args) {
    assert "text".length() == 4;
  }
}
