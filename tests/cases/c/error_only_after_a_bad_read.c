// args: --property unreach-call --engine bmc
// expect: unknown
// mentions: undefined
void reach_error(void);
int __VERIFIER_nondet_int(void);
int main(void) {
  int a[2] = { 0, 0 }, i = __VERIFIER_nondet_int();
  if (a[i] != a[i]) reach_error();
  return 0;
}
