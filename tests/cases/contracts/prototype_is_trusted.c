// expect: proved
// mentions: trusted-contracts
//@ requires \valid(p); ensures *p > 0;
void fill(int *p);
int main(void) {
  int x = 0;
  fill(&x);
  //@ assert x > 0;
}
