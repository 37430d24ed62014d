// expect: proved
// mentions: does not read this contract
//@ requires x > 0; assigns \nothing;
int abs(int x);
int main(void) { return abs(0); }
