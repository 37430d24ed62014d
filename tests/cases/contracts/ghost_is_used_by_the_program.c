// expect: error
// mentions: what ghost code declares
int main(void) {
  //@ ghost int g = 0;
  return g;
}
