// expect: violated assert
void lonely(int x) {
  //@ assert x > 0;
}
int main(void) { return 0; }
