// expect: violated bounds
typedef int wchar_t;
wchar_t *wcscpy(wchar_t *, const wchar_t *), *wcscat(wchar_t *, const wchar_t *);
wchar_t *wcsncpy(wchar_t *, const wchar_t *, unsigned long), *wmemset(wchar_t *, wchar_t, unsigned long);
unsigned long wcslen(const wchar_t *);
int main(void) {
  wchar_t pair[3] = { 0 }, four[5], small[4];
  wmemset(pair, 'a', 2);
  wcscat(wcsncpy(four, pair, 5), pair);
  if (wcslen(four) == 4) wcscpy(small, four);
}
