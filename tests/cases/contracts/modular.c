// expect: proved
// args: --modular
//@ assigns \nothing; ensures \result > 0;
int one(void) { return 1; }
int main(void) {
  int x = one();
  //@ assert x > 0;
  return 0;
}
