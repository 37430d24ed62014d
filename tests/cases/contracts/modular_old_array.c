// expect: violated assert
// args: --modular
int totals[2];
//@ requires totals[0] < 5; ensures totals[0] == \old(totals[0]) + 1;
void count(void) { totals[0]++; }
int main(void) {
  count();
  //@ assert totals[0] == 7;
}
