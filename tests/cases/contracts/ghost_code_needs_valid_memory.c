// expect: violated pointer
void peek(int *a) {
  //@ ghost int first = a[0];
}
