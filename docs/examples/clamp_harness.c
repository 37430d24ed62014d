int clamp(int n, int low, int high) {
  if (n < low)
    return low;
  if (n > high)
    return high;
  return n;
}

int main(void) {
  unsigned char n = __VERIFIER_nondet_uchar();
  __CPROVER_cover(n == 100);
  assert(clamp(n, 0, 100) <= 100);
}
