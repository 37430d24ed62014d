// expect: violated post
int calls;
int same(int x) __CPROVER_ensures(__CPROVER_return_value == x) { calls = 0; return x; }
