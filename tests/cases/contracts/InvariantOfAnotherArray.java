// expect: proved
// mentions: is not checked to keep it
class InvariantOfAnotherArray {
  static class Sizes {
    int[] all = {1};
    //@ invariant all.length > 0 && all[0] > 0;
  }

  static void clear(Sizes sizes) { sizes.all[0] = 0; }
}
