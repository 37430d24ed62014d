// expect: violated bounds
int main(void) {
  int a[3] = { 0 }, *p = a;
  for (int i = 0; i <= 3; i++) *p++ = i;
  return 0;
}
