// expect: proved
/*@ axiomatic G { logic integer gcd(integer a, integer b);
 axiom z: \forall integer n; gcd(n, 0) == n;
 axiom s: \forall integer a, b; b != 0 ==> gcd(a, b) == gcd(b, a % b); } */
//@ requires 0 <= a <= 5 && 0 <= b <= 5; ensures \result == gcd(a, b);
int g(int a, int b) { while (b) { int t = b; b = a % b; a = t; } return a; }
