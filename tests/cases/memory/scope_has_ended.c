// expect: violated pointer
int main(void) {
  int *p;
  for (;;) {
    int x = 1;
    p = &x;
    break;
  }
  return *p;
}
