// expect: proved
/*@ requires \valid(a + (0 .. 3)) && 0 <= i < 4;
    ensures \forall integer k; k == i || k == 0 ==> a[k] == 1;
    ensures \forall integer k; k < 0 || k > 0 || a[k] == 1;
    ensures \exists integer k; (k == 0 || 9 < k < 7) && a[k] == 1;
    ensures \product(1, 4, \lambda integer k; k) == 24 && \max(0, 0, \lambda integer k; a[k]) == 1; */
void mark(int *a, int i) { a[0] = a[i] = 1; }
