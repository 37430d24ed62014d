// expect: violated assert
// args: --modular
//@ assigns \nothing; ensures \result > 0;
int one(void) { return 1; }
int main(void) {
  int x = one();
  //@ assert x == 1;
  return 0;
}
