// expect: error
// mentions: only a ghost variable
class SetOfARealField {
  int size;
  //@ ensures size == 1;
  void grow() {
    //@ set size = 1;
  }
}
