// expect: proved
static void positive(int x) {
  //@ assert x > 0;
}
int main(void) { positive(1); return 0; }
