// expect: violated assert
int total;
//@ ensures \result > 0;
int positive(void);
int main(void) {
  int x = positive();
  //@ assert x > 0;
  //@ assert total == 0;
}
