// expect: proved
int __VERIFIER_nondet_uchar(void), __VERIFIER_nondet_bool(char *);
int main(void) {
  __CPROVER_assert(__VERIFIER_nondet_uchar() + __VERIFIER_nondet_bool("flag") <= 256, "small");
}
