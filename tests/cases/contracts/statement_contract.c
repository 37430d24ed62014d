// expect: error
// mentions: the contract of a statement
int main(void) {
  int x = 0;
  //@ ensures x == 2;
  x++;
}
