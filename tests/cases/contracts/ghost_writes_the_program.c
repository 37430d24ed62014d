// expect: error
// mentions: may write only ghost variables
//@ ensures \result == 1;
int one(void) {
  int r = 0;
  //@ ghost r = 1;
  return r;
}
