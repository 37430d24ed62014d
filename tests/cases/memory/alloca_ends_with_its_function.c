// expect: violated pointer
static int *scratch(void) {
  int *p;
  { p = __builtin_alloca(sizeof *p); }
  *p = 1;
  return p;
}
int main(void) { return *scratch(); }
