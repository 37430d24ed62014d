// expect: violated pointer
static int *same(int *p) { return p; }
static int *local(int *earlier) { int x = earlier ? *earlier : 1; return same(&x); }
int main(void) {
  local(local(0));
  return 0;
}
