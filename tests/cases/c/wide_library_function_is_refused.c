// expect: error
// mentions: the library function `wmemcpy`
int *wmemcpy(int *, const int *, unsigned long);
int main(void) {
  int small[1], large[2] = { 1, 2 };
  wmemcpy(small, large, 2);
}
