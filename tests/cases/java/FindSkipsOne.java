// args: --array-size 4
// expect: violated post

public class FindSkipsOne {
  static int find(int[] a, int key) {
    @pre { a.length == MAXSIZE }
    @post {
      rv >= 0 -> a[rv] == key;
      rv < 0 -> forall (int k) [0 .. a.length - 1] { a[k] != key }
    }
    for (int i = 1; i < a.length; i++) if (a[i] == key) return i;
    return -1;
  }
}
