// args: --array-size 1000000 --engine invariants
// expect: proved
public class Search {
  static int find(int[] a, int key) {
    @pre { forall (int k) [0 .. a.length - 2] { a[k] <= a[k + 1] } }
    int lo = 0, hi = a.length - 1;
    while (lo <= hi) {
      int mid = (lo + hi) >>> 1;
      if (a[mid] == key) return mid;
      if (a[mid] < key) lo = mid + 1; else hi = mid - 1;
    }
    return -1;
    @post { rv != -1 -> a[rv] == key; rv == -1 -> forall (int k) [0 .. a.length - 1] { a[k] != key } }
  }
}
