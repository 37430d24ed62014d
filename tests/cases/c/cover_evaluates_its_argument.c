// expect: proved
int main(void) { int n = 0; __CPROVER_cover(n++); __CPROVER_cover(n++); assert(n == 2); }
