// expect: proved
class JavaOperators {
  //@ ensures \result == n >>> 28 && (long) n >>> 60 == (n < 0 ? 15 : 0) && 0xFFFFFFFF == -1;
  //@ ensures o instanceof JavaOperators ==> o != null;
  //@ ensures (\max int k; 1 <= k && k <= 3; k * k) == 9 && (\num_of int k; k == 1 || 0 < k && k < 3; true) == 2;
  static int top(int n, Object o) { return n >>> 28; }
}
