// expect: violated bounds
int main(void) {
  int a[3] = { 0 }, *p = a;
  p += 1L << 32;
  return *p;
}
