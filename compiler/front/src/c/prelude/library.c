/* The C library. */

typedef __typeof__(sizeof 0) size_t;

int abs(int n) { return n < 0 ? -n : n; }
long labs(long n) { return n < 0 ? -n : n; }
long long llabs(long long n) { return n < 0 ? -n : n; }

int rand(void) { return __VERIFIER_nondet_int() & (int)(~0u >> 1); }
long random(void) { return rand(); }
void srand(unsigned seed) {}
void srandom(unsigned seed) {}

long time(long *copy) {
  long now = __VERIFIER_nondet_long();
  if (copy) *copy = now;
  return now;
}

int getchar(void) {
  unsigned char next = __VERIFIER_nondet_uchar();
  return __VERIFIER_nondet_bool() ? -1 : next;
}

static int error_number;
int *__errno_location(void) { return &error_number; }

/* As glibc's table has them: each class is a bit, and the index is from -128 to 255. */
int __psqc_class(long c, _Bool is_member, int bit) {
  __psqc_require_bounds(c >= -128 && c <= 255, "the argument is no character");
  /* Under a narrow `--width` the bit may be gone. */
  return is_member ? (bit ? bit : 1) : 0;
}
_Bool __psqc_is_digit(int c) { return c >= '0' && c <= '9'; }
_Bool __psqc_is_lower(int c) { return c >= 'a' && c <= 'z'; }
_Bool __psqc_is_upper(int c) { return c >= 'A' && c <= 'Z'; }
_Bool __psqc_is_alpha(int c) { return __psqc_is_lower(c) || __psqc_is_upper(c); }
_Bool __psqc_is_alnum(int c) { return __psqc_is_alpha(c) || __psqc_is_digit(c); }

int isupper(int c) { return __psqc_class(c, __psqc_is_upper(c), 0x100); }
int islower(int c) { return __psqc_class(c, __psqc_is_lower(c), 0x200); }
int isalpha(int c) { return __psqc_class(c, __psqc_is_alpha(c), 0x400); }
int isdigit(int c) { return __psqc_class(c, __psqc_is_digit(c), 0x800); }
int isxdigit(int c) {
  return __psqc_class(c, __psqc_is_digit(c) || ((c | 32) >= 'a' && (c | 32) <= 'f'), 0x1000);
}
int isspace(int c) { return __psqc_class(c, c == ' ' || (c >= '\t' && c <= '\r'), 0x2000); }
int isprint(int c) { return __psqc_class(c, c >= ' ' && c <= '~', 0x4000); }
int isgraph(int c) { return __psqc_class(c, c > ' ' && c <= '~', 0x8000); }
int isblank(int c) { return __psqc_class(c, c == ' ' || c == '\t', 1); }
int iscntrl(int c) { return __psqc_class(c, (c >= 0 && c < ' ') || c == 127, 2); }
int ispunct(int c) { return __psqc_class(c, c > ' ' && c <= '~' && !__psqc_is_alnum(c), 4); }
int isalnum(int c) { return __psqc_class(c, __psqc_is_alnum(c), 8); }
int isascii(int c) { return c >= 0 && c <= 127; }
/* The tables for case make a negative `char` unsigned, apart from `EOF`. */
int __psqc_caseless(int c) { return c >= -128 && c < -1 ? (unsigned char)c : c; }
int tolower(int c) { return __psqc_is_upper(c) ? c - 'A' + 'a' : __psqc_caseless(c); }
int toupper(int c) { return __psqc_is_lower(c) ? c - 'a' + 'A' : __psqc_caseless(c); }

void bzero(void *to, size_t n) { memset(to, 0, n); }

int memcmp(const void *left, const void *right, size_t n) {
  const unsigned char *a = left, *b = right;
  __psqc_require_given(n || a && b);
  /* Both objects must hold all n bytes, even if an early one differs. */
  if (n > 0) (void)a[n - 1], (void)b[n - 1];
  for (size_t i = 0; i < n; i++)
    if (a[i] != b[i]) return a[i] - b[i];
  return 0;
}

void *memchr(const void *bytes, int c, size_t n) {
  unsigned char *s = (unsigned char *)bytes;
  __psqc_require_given(n || s);
  for (size_t i = 0; i < n; i++)
    if (s[i] == (unsigned char)c) return s + i;
  return 0;
}

size_t strlen(const char *s) {
  size_t n = 0;
  while (s[n]) n++;
  return n;
}

size_t strnlen(const char *s, size_t limit) {
  size_t n = 0;
  while (n < limit && s[n]) n++;
  return n;
}

int strcmp(const char *a, const char *b) {
  size_t i = 0;
  while (a[i] && a[i] == b[i]) i++;
  return (unsigned char)a[i] - (unsigned char)b[i];
}

int strncmp(const char *a, const char *b, size_t n) {
  __psqc_require_given(n || a && b);
  for (size_t i = 0; i < n; i++)
    if (a[i] != b[i] || !a[i]) return (unsigned char)a[i] - (unsigned char)b[i];
  return 0;
}

/* `written` bytes have gone to `to`, and `read` have come from `from`. */
void __psqc_apart(const char *to, size_t written, const char *from, size_t read) {
  if (__psqc_same_object(to, from))
    __psqc_require_pointer(to - from >= (long)read || from - to >= (long)written,
                           "the source and the target of the copy overlap");
}

char *strcpy(char *to, const char *from) {
  size_t n = 0;
  while ((to[n] = from[n])) n++;
  __psqc_apart(to, n + 1, from, n + 1);
  return to;
}

char *strncpy(char *to, const char *from, size_t n) {
  _Bool ended = 0;
  size_t read = 0;
  __psqc_require_given(n || to && from);
  for (size_t i = 0; i < n; i++) ended = !(to[i] = ended ? 0 : from[read++]);
  __psqc_apart(to, n, from, read);
  return to;
}

char *strcat(char *to, const char *from) {
  strcpy(to + strlen(to), from);
  return to;
}

char *strncat(char *to, const char *from, size_t n) {
  size_t end = strlen(to);
  size_t i = 0;
  __psqc_require_given(n || from);
  for (; i < n && from[i]; i++) to[end + i] = from[i];
  to[end + i] = 0;
  if (i) __psqc_apart(to, end + i + 1, from, i);
  return to;
}

char *strchr(const char *s, int c) {
  size_t i = 0;
  while (s[i] && s[i] != (char)c) i++;
  return s[i] == (char)c ? (char *)s + i : 0;
}

char *strrchr(const char *s, int c) {
  char *last = 0;
  for (size_t i = 0;; i++) {
    if (s[i] == (char)c) last = (char *)s + i;
    if (!s[i]) return last;
  }
}

char *strdup(const char *s) {
  char *copy = (char *)malloc(strlen(s) + 1);
  return copy ? strcpy(copy, s) : 0;
}

/* `wchar_t` is `int`. */
size_t wcslen(const int *s) {
  size_t n = 0;
  while (s[n]) n++;
  return n;
}

size_t wcsnlen(const int *s, size_t limit) {
  size_t n = 0;
  while (n < limit && s[n]) n++;
  return n;
}

void __psqc_wide_apart(const int *to, size_t written, const int *from, size_t read) {
  if (__psqc_same_object(to, from))
    __psqc_require_pointer(to - from >= (long)read || from - to >= (long)written,
                           "the source and the target of the copy overlap");
}

int *wcscpy(int *to, const int *from) {
  size_t n = 0;
  while ((to[n] = from[n])) n++;
  __psqc_wide_apart(to, n + 1, from, n + 1);
  return to;
}

int *wcsncpy(int *to, const int *from, size_t n) {
  _Bool ended = 0;
  size_t read = 0;
  for (size_t i = 0; i < n; i++) read += !ended, ended = !(to[i] = ended ? 0 : from[i]);
  __psqc_wide_apart(to, n, from, read);
  return to;
}

int *wcscat(int *to, const int *from) {
  wcscpy(to + wcslen(to), from);
  return to;
}

int *wmemset(int *to, int c, size_t n) {
  for (size_t i = 0; i < n; i++) to[i] = c;
  return to;
}

/* What `printf` does with the argument at `position`, where the format is known only in the run.
   `is_past` says that the call has no such argument. */
void __psqc_print(const char *format, int position, const char *argument, _Bool is_past) {
  _Bool is_open = 0, is_plain = 1;
  for (char c; (c = *format); format++) {
    if (!is_open || c == '%' || c == 'm') {
      is_open = !is_open && c == '%';
      is_plain = 1;
    } else if (c == '*' || c == '$' || c == 'n' || c == 'S') {
      __psqc_refuse("this conversion in a format that is no literal");
    } else if (c == '.' || c == 'l') {
      is_plain = 0;
    } else if (__psqc_is_alpha(c) && c != 'h' && c != 'L' && c != 'j' && c != 'z' && c != 't') {
      is_open = 0;
      if (position-- != 0) continue;
      __psqc_require_bounds(!is_past, "the format needs more arguments");
      if (c == 's' && !is_plain) __psqc_refuse("this conversion in a format that is no literal");
      if (c == 's') strlen(argument);
    }
  }
}
