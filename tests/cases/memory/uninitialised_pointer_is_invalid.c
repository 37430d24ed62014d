// expect: violated pointer
int __VERIFIER_nondet_int(void);
int main(void) {
  int x = 0, *p;
  if (__VERIFIER_nondet_int()) p = &x;
  return p ? *p : 0;
}
