// expect: violated assert
//@ assigns \nothing; check ensures \result > 0;
int positive(void);
int main(void) {
  int x = positive();
  //@ assert x > 0;
}
