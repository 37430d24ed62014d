// expect: proved
int nondet_int(void);
long __CPROVER_uninterpreted_mix(int, const void *);
_Bool __CPROVER_uninterpreted_is_kept(char);
int main(void) {
  int a = nondet_int(), b = nondet_int();
  long first = __CPROVER_uninterpreted_mix(a, &a);
  __CPROVER_uninterpreted_mix(b, &b);
  __CPROVER_assert(a != b || __CPROVER_uninterpreted_mix(b, &a) == first, "a function");
  __CPROVER_assert(__CPROVER_uninterpreted_is_kept(a) == __CPROVER_uninterpreted_is_kept(a), "a table");
}
