// expect: proved
#include <stddef.h>
/*@ requires \valid(a + (0 .. n - 1)) && \valid(a + (i .. j));
    ensures \forall size_t k; k < n ==> a[k] == 0; */
void clear(int *a, size_t n, size_t i, long j) { while (n > 0) a[--n] = 0; }
