// expect: proved
// args: --array-size 3
#define EACH(n, claim) /@ loop invariant 0 <= k <= n; loop variant n - k; @/ \
  for (int k = 0; k < n; k++) { /@ assert claim; @/ }
//@ ghost int calls;

/*@ requires 0 <= n && \valid(a + (0 .. n - 1)) && \valid(kept) && \separated(a + (0 .. n - 1), kept, &calls);
    ensures 0 <= *kept <= n && calls == 1; */
void clear(int *a, int n) /*@ ghost (int \ghost *kept) */ {
  //@ ghost *kept = 0; calls = 1;
  for (int i = 0; i < n; i++) {
    if (a[i]) { a[i] = 0; }
    //@ ghost else {
    //@   ++*kept;
    //@ }
  }
  //@ ghost EACH(n, a[k] == 0)
}

int main(void) {
  int a[2] = {0, 1};
  //@ ghost int zeros;
  //@ ghost Before: ;
  clear(a, 2) /*@ ghost (&zeros) */;
  //@ assert zeros == 1 && \at(a[1], Before) == 1;
}
