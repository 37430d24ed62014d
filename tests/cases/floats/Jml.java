// expect: proved
class Jml {
  double total;

  //@ requires 0 <= x && x < 1e6f;
  //@ ensures \result == x / 2 + 0.25 && (int) \result <= 500000;
  static double half(double x) { return x / 2 + 0.25; }

  //@ requires !Double.isNaN(total) && amount > 0.0 && amount <= 1;
  //@ assignable total;
  //@ ensures total == Math.max(\old(total), amount) && -total < 0;
  void raise(double amount) { total = Math.max(total, amount); }

  static float scale(float x, int n) {
    @pre { 0 <= x && x <= 1 && 0 < n && n < 4 }
    @post { 0 <= rv && rv <= n + 1 }
    return x * n;
  }
}
