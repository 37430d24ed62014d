// expect: proved
float scale(float x, int n) {
  @pre { 0 <= x && x <= 1 && 0 < n && n < 4 }
  @post { 0 <= rv && rv <= n + 1 }
  return x * n;
}
