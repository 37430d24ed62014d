// expect: violated post
/*@ inductive zeroed(int *a, integer n) {
      case empty: \forall int *a, integer n; n <= 0 ==> zeroed(a, n);
      case more: \forall int *a, integer n; n > 0 && zeroed(a, n - 1) && a[n - 1] == 0 ==> zeroed(a, n);
    } */
//@ requires 0 <= n && \valid(a + (0 .. n - 1)); ensures zeroed(a, n);
void clear(int *a, int n) { for (int i = 1; i < n; i++) a[i] = 0; }
