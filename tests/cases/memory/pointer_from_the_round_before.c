// expect: violated pointer
int main(void) {
  int *p = 0;
  for (int i = 0; i < 2; i++) {
    int x = i;
    if (p) x += *p;
    p = &x;
  }
  return 0;
}
