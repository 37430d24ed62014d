// expect: violated post
class StaticInvariant {
  static int size;
  //@ public static invariant size > 0;
  static int share(int n) { return n / size; }
}
