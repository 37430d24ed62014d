// expect: violated invariant
// mentions: variant
//@ behavior never: assumes n != n;
void count(int n) {
  //@ for never: loop invariant \true; loop variant i;
  for (int i = 0; i < 2; i++) {}
}
