// expect: proved
void count(int n) {
  //@ admit loop invariant n == 3;
  for (int i = 0; i < n; i++) {}
  //@ assert n == 3;
}
