// expect: proved
/*@ logic integer fib(integer n) = n < 2 ? n : fib(n - 1) + fib(n - 2);
    logic integer fact(integer n) = n == 0 ? 1 : n * fact(n - 1); */
//@ requires 0 <= n <= 3; ensures \result == fib(n) && fact(3) == 6;
int fibonacci(int n) { return n - (n > 1); }
