// expect: proved
// mentions: left-to-right
int n;
int next(void) { return n++; }
int main(void) { int order[] = { next(), next() }; assert(order[0] == 0); }
