// expect: violated post
class DefaultConstructorBreaksAnInvariant {
  int size;
  //@ invariant size > 0;
  int share(int n) { return n / size; }
}
