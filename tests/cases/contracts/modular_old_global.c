// expect: violated assert
// args: --modular
int total;
//@ requires total < 5; ensures total == \old(total) + 1;
void count(void) { total++; }
int main(void) {
  count();
  //@ assert total == 7;
}
