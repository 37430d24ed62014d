// expect: proved
// mentions: no array of another type

public class CovariantInputStaysListed {
  static class Special extends CovariantInputStaysListed {}

  //@ requires all.length > 0;
  static void f(CovariantInputStaysListed[] all) { all[0] = new CovariantInputStaysListed(); }
}
