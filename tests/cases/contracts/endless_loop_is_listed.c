// expect: proved
// mentions: runs-end
//@ ensures \result > 0;
int positive(int x) {
  while (x <= 0);
  return x;
}
