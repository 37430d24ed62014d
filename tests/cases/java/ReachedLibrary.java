// expect: error
// mentions: `String.intern`

public class ReachedLibrary {
  public static void main(String[] args) {
    assert "text".intern() != null;
  }
}
