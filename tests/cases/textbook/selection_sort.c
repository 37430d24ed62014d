// args: --array-size 1000000 --engine invariants
// expect: proved
void sort(int *a, int n, int v) {
  @pre sorted { 1 <= n && n <= MAXSIZE }
  for (int i = 0; i < n - 1; i++) {
    int least = i;
    for (int j = i + 1; j < n; j++) if (a[j] < a[least]) least = j;
    int t = a[i]; a[i] = a[least]; a[least] = t;
  }
  @post sorted {
    forall (int k) [0 .. n - 2] { a[k] <= a[k + 1] };
    count (int k) [0 .. n - 1] { a[k] == v } == count (int k) [0 .. n - 1] { old(a[k]) == v };
  }
}
