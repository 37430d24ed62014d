// expect: proved
// mentions: is not checked to keep it
class InvariantOfAnotherObject {
  static class Natural {
    int value;
    //@ invariant value >= 0;
  }

  //@ ensures true;
  static Natural make() {
    Natural made = new Natural();
    made.value = -1;
    return made;
  }
}
