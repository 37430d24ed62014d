// expect: error
// mentions: the library function `wcsftime`
unsigned long wcsftime(int *, unsigned long, const int *, const void *);
int main(void) {
  int small[1];
  wcsftime(small, 9, L"%Y", 0);
}
