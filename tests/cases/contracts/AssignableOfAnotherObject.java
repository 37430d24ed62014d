// expect: violated post
class AssignableOfAnotherObject {
  int count;
  //@ assignable count;
  void reset(AssignableOfAnotherObject other) { other.count = 0; }
}
