// expect: violated post
class ArgumentLosesItsInvariant {
  int size = 1;
  //@ invariant size > 0;
  //@ requires true;
  static void empty(ArgumentLosesItsInvariant other) { other.size = 0; }
}
