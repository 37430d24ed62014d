// expect: violated assert
long __CPROVER_uninterpreted_mix(int, int);
_Bool __CPROVER_uninterpreted_is_kept(char);
int main(void) {
  __CPROVER_assert(__CPROVER_uninterpreted_mix(1, 2) == __CPROVER_uninterpreted_mix(2, 1)
                   || __CPROVER_uninterpreted_is_kept(-1) == __CPROVER_uninterpreted_is_kept(1), "constant");
}
