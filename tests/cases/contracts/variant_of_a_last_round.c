// expect: proved
//@ type colour = Red | Green;
//@ requires 0 <= x < 4;
void drain(int x) {
  //@ loop variant x;
  do { if (x > 0) x--; } while (x > 0);
}
