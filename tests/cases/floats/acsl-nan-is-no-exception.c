// expect: violated assert
int main(void) {
  double a[2] = { -1, 0.0 / 0.0 };
  //@ assert \forall integer k; k < 0 || k >= 2 || a[k] < 0 || a[k] >= 0;
}
