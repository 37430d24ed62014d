// expect: violated assert
int main(void) {
  //@ ghost int rounds = 0;
  for (int i = 0; i < 3; i++) {
    //@ assert rounds == i;
    //@ ghost rounds += 2;
  }
}
