// expect: violated invariant
//@ predicate shrinks(integer old, integer new) = new < old && old > -9;
void down(void) {
  //@ loop variant i for shrinks;
  for (int i = 0; i > -10; i--) {}
}
