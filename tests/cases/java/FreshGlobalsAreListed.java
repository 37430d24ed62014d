// args: --entry f
// expect: proved
// mentions: fresh-globals

public class FreshGlobalsAreListed {
  static class Other { static int calls; }
  static void f() { assert Other.calls++ == 0; }
}
