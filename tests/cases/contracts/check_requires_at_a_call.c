// expect: violated pre
//@ check requires x > 0;
int same(int x) { return x; }
int main(void) { return same(0); }
