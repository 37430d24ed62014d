// expect: error
// mentions: where the program goes on
int main(void) {
  for (;;) {
    //@ ghost break;
  }
}
