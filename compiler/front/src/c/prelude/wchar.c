/* What wchar.h has for wide characters alone. `wchar_t` is `int`, and `wint_t` is `unsigned`. */

int *wmemset(int *to, int c, size_t n) {
  for (size_t i = 0; i < n; i++) to[i] = c;
  return to;
}

int *wmemcpy(int *to, const int *from, size_t n) {
  __psqc_total(sizeof(int), n);
  return memcpy(to, from, n * sizeof(int));
}

int *wmemmove(int *to, const int *from, size_t n) {
  __psqc_total(sizeof(int), n);
  return memmove(to, from, n * sizeof(int));
}

int *wmempcpy(int *to, const int *from, size_t n) { return wmemcpy(to, from, n) + n; }

/* A character on its way between a narrow and a wide string. */
int __psqc_ascii(unsigned c) {
  if (c > 127) __psqc_refuse("converting a character outside ASCII between narrow and wide");
  return c;
}

unsigned btowc(int c) { return c == -1 ? c : __psqc_ascii(c); }
int wctob(unsigned c) { return c <= 127 ? c : -1; }

size_t __psqc_convert(element *to, const void *from, size_t room) {
  size_t n = 0;
  for (; !to || n < room; n++) {
    int c = __psqc_ascii(sizeof *to == 1 ? ((const int *)from)[n] : ((const char *)from)[n]);
    if (to) to[n] = c;
    if (!c) break;
  }
  return n;
}

size_t mbstowcs(int *to, const char *from, size_t room) { return __psqc_convert(to, from, room); }
size_t wcstombs(char *to, const int *from, size_t room) { return __psqc_convert(to, from, room); }
