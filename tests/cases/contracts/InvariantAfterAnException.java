// expect: violated post
class InvariantAfterAnException {
  int size;
  //@ invariant size >= 0;
  //@ signals_only IllegalStateException;
  void fail() { size = -1; throw new IllegalStateException(); }
}
