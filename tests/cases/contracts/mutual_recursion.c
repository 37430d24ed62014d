// expect: proved
/*@ predicate even(integer n) = n == 0 || odd(n - 1); predicate odd(integer n) = n != 0 && even(n - 1); */
//@ requires 0 <= n <= 3; ensures \result <==> even(n);
int e(int n) { return n % 2 == 0; }
