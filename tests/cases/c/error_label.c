// args: --error-label ERROR
// expect: violated assert
int __VERIFIER_nondet_uchar(void);
int main(void) {
  int n = __VERIFIER_nondet_uchar();
  if (n == 255) goto ERROR;
  return 0;
ERROR:
  return 1;
}
