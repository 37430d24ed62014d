// expect: violated pointer
int __VERIFIER_nondet_int(void);
static void nothing(void) {}
int main(void) {
  void (*hook)(void) = __VERIFIER_nondet_int() ? nothing : 0;
  hook();
  return 0;
}
