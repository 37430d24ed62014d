// expect: violated post
/*@ axiomatic Factorial {
      logic integer fact(integer n);
      axiom zero: fact(0) == 1;
      axiom next: \forall integer n; n >= 0 ==> fact(n + 1) == (n + 1) * fact(n);
    } */
//@ requires 0 <= n <= 5; ensures \result == fact(n);
int factorial(int n) { int r = 1; for (int i = 1; i < n; i++) r *= i; return r; }
