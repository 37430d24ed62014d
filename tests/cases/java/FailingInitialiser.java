// expect: error
// mentions: class initialiser

public class FailingInitialiser {
  static int zero;
  static class Broken { static int n = 1 / zero; }

  public static void main(String[] args) {
    try { Broken.n++; } catch (Throwable e) {}
  }
}
