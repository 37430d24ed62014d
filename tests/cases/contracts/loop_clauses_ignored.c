// expect: proved
// args: --ignore-loop-annotations --array-size 1000000
/*@ requires 0 <= n && \valid(a + (0 .. n - 1));
    terminates \true;
    assigns a[0 .. n - 1];
    ensures \forall integer k; 0 <= k < n ==> a[k] == 7; */
void fill(int *a, int n) {
  /*@ loop invariant 0 <= i <= n;
      loop invariant \forall integer k; 0 <= k <= i && k < n ==> a[k] == 7;
      loop assigns i, a[0 .. n - 1];
      loop variant i; */
  for (int i = 0; i < n; i++) a[i] = 7;
  //@ assert n > 0 ==> a[0] == 7;
}
