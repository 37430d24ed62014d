// expect: proved
int __VERIFIER_nondet_uchar(void), __VERIFIER_nondet_bool(void);
int main(void) {
  __CPROVER_assert(__VERIFIER_nondet_uchar() + __VERIFIER_nondet_bool() <= 256, "small");
}
