// expect: proved
class ArgumentKeepsItsInvariant {
  int size = 1;
  //@ invariant size > 0;
  int share(int n) { return n / size; }
  int both(ArgumentKeepsItsInvariant other) { return share(1) & other.share(1); }
}
