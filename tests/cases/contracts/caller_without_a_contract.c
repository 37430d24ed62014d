// expect: violated pre
//@ requires x > 0;
void positive(int x) {}
void caller(void) { positive(0); }
