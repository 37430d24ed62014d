// expect: violated invariant
int main(void) {
  int x = 0, *p = &x;
  //@ loop assigns i;
  for (int i = 0; i < 2; i++) *p = 1;
}
