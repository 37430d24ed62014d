// expect: proved
//@ logic real distance(real a, real b) = \abs(a - b);

int main(void) {
  double tenth = 0.1, third = 1.0 / 3;
  long large = (1L << 53) + 1;
  //@ assert tenth > 0.1 && tenth == (double)0.1 && tenth != 0.1f;
  //@ assert third * 3 < 1 && (double)(third * 3.0) == 1;
  //@ assert distance(third, 1 / 3.0) < 1e-15 || distance(third, 0.3) < 0.04;
  //@ assert large > (double)large && (int)-2.75 == -2;
}
