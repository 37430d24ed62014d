// expect: violated invariant
/*@ requires n < 9; behavior up: assumes n > 0; behavior down: assumes n <= 0; */
void count(int n) {
  //@ for down: loop invariant i == 0;
  //@ for up: loop invariant 0 <= i; loop invariant i < n;
  for (int i = 0; i < n; i++) {}
}
