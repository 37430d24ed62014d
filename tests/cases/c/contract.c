// args: --array-size 4 --width 8
// expect: proved
#define LAST (n - 1)
#define TOP 3
struct range { int low, high; };
int largest(int a[], int n, struct range *r) {
  @pre p { 0 < n && n <= MAXSIZE; forall (int k) [0..TOP] { k < n -> r->low <= a[k] } }
  int best = a[0];
  for (int i = 1; i < n; i++)
    if (a[i] > best) best = a[i];
  return best;
  @post p { forall (int k) [0..LAST] { a[k] <= rv }; n > 0 ==> rv + 200 > old(r->low) }
}
