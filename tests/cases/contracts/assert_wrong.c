// expect: violated assert
int main(void) {
  int x = 2;
  //@ assert 0 < x < 2;
  return 0;
}
