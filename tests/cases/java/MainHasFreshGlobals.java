// args: --no-assume fresh-globals
// expect: proved

public class MainHasFreshGlobals {
  static int calls;
  public static void main(String[] args) {
    assert calls++ == 0;
  }
}
