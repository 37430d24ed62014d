// expect: error
// mentions: real numbers that are this close
int main(void) {
  //@ assert 0.1 + 0.2 == 0.3;
}
