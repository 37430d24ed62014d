// expect: proved
// mentions: an invariant may read this array
class WriteThroughAnAliasOfAGuardedArray {
  static class Tally {
    final int[] counts = new int[1];
    //@ invariant counts.length == 1 && counts[0] >= 0;
    //@ ensures \result == counts;
    int[] expose() { return counts; }
  }
  public static void main(String[] args) { int[] counts = new Tally().expose(); counts[0] = -1; }
}
