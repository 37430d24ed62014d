// expect: violated pre
// args: --modular
//@ check requires x > 0;
void take(int x) {}
int main(void) { take(0); }
