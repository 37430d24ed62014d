// expect: proved
// args: --array-size 4
/*@ axiomatic Count {
      logic integer count{L}(int *a, integer n, int v) reads a[0 .. n - 1];
      axiom none{L}: \forall int *p, v, integer m; m <= 0 ==> count{L}(p, m, v) == 0;
      axiom hit{L}: \forall int *p, v, integer m; m > 0 && p[m - 1] == v ==> count(p, m, v) == count(p, m - 1, v) + 1;
      axiom miss{L}: \forall int *p, v, integer m; m > 0 && p[m - 1] != v ==> count(p, m, v) == count(p, m - 1, v);
    } */
//@ requires 0 <= n && \valid_read(a + (0 .. n - 1)); ensures \result == count(a, n, v);
int tally(int *a, int n, int v) { int c = 0; for (int i = 0; i < n; i++) c += a[i] == v; return c; }
