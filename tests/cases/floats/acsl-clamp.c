// expect: proved
/*@ requires \is_finite(x) && low <= high;
    ensures low <= \result <= high;
    ensures low <= x <= high ==> \result == x;
    assigns \nothing; */
double clamp(double x, double low, double high) { return x < low ? low : x > high ? high : x; }

/*@ requires -1.0 <= x <= 1;
    ensures \result == (float)(x * x) && \eq_float(\result, \mul_float(x, x));
    ensures -0.1 < \result < 1.1e+0; */
float square(float x) { return x * x; }

/*@ requires \valid(a + (0 .. n - 1)) && 0 <= n <= 3;
    assigns a[0 .. n - 1];
    ensures \forall integer i; 0 <= i < n ==> a[i] == 0.5; */
void halves(double *a, int n) {
  for (int i = 0; i < n; i++) a[i] = 0.5;
}
