// expect: proved
// args: --array-size 4
public class Counter {
  private /*@ spec_public @*/ int count;
  //@ public invariant 0 <= count && count <= 10;

  /*@ requires count < 10;
    @ assignable count;
    @ ensures count == \old(count) + 1;
    @ also
    @ requires count == 10;
    @ ensures count == 10;
    @*/
  public void step() { if (count < 10) count++; }

  /*@ requires a != null;
    @ ensures \result == (\num_of int k; 0 <= k && k < a.length; a[k] > 0);
    @*/
  public static /*@ pure @*/ int positives(int[] a) {
    int n = 0;
    //@ maintaining 0 <= n && n <= i && i <= a.length;
    //@ decreases a.length - i;
    for (int i = 0; i < a.length; i++) if (a[i] > 0) n++;
    return n;
  }
}
