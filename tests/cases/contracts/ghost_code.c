// expect: error
// mentions: `ghost`
int main(void) {
  //@ ghost int g = 0;
  return 0;
}
