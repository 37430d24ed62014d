// expect: violated assert
int *same(int *p) __CPROVER_ensures(__CPROVER_return_value == p);
int main(void) { int x = 0; *same(&x) = 1; __CPROVER_assert(x == 0, "untouched"); }
