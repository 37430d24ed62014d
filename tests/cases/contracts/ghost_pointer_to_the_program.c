// expect: error
// mentions: must point to a ghost variable
//@ requires \valid(p); ensures *p == 1;
void set(int *p) {
  //@ ghost int \ghost *q = p;
  //@ ghost *q = 1;
}
