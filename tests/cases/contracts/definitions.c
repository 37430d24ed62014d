// expect: proved
// args: --array-size 3
#define LIMIT 10
/*@ predicate Small(int *a, integer n) = \forall integer k; 0 <= k < n ==> 0 <= a[k] <= LIMIT;
    predicate Same{K, L}(int *a, integer n) =
      \forall integer k; 0 <= k < n ==> \at(a[k], K) == \at(a[k], L);
    logic integer Total(int *a, integer n) = n <= 0 ? 0 : Total(a, n - 1) + a[n - 1]; */

/*@ requires 0 <= n && \valid_read(a + (0 .. n - 1)) && Small(a, n);
    ensures Same{Pre, Here}(a, n);
    ensures \result == Total(a, n) == \sum(0, n - 1, \lambda integer k; a[k]);
    ensures \result >= \numof(0, n - 1, \lambda integer k; a[k] > 0); */
int total(int *a, int n) { int s = 0; for (int i = 0; i < n; i++) s += a[i]; return s; }
