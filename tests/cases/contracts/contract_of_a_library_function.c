// expect: violated pre
//@ requires x > 0; assigns \nothing;
int bsearch(int x);
int main(void) { return bsearch(0); }
