/* The library functions that psqc models in C. Each call gets a copy of its own, in which every
   position is that of the call. This text is not preprocessed. */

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

int isdigit(int c) { return c >= '0' && c <= '9'; }
int islower(int c) { return c >= 'a' && c <= 'z'; }
int isupper(int c) { return c >= 'A' && c <= 'Z'; }
int isalpha(int c) { return islower(c) || isupper(c); }
int isalnum(int c) { return isalpha(c) || isdigit(c); }
int isxdigit(int c) { return isdigit(c) || (c >= 'a' && c <= 'f') || (c >= 'A' && c <= 'F'); }
int isascii(int c) { return c >= 0 && c <= 127; }
int isblank(int c) { return c == ' ' || c == '\t'; }
int isspace(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
int iscntrl(int c) { return (c >= 0 && c < ' ') || c == 127; }
int isprint(int c) { return c >= ' ' && c <= '~'; }
int isgraph(int c) { return c > ' ' && c <= '~'; }
int ispunct(int c) { return isgraph(c) && !isalnum(c); }
int tolower(int c) { return isupper(c) ? c - 'A' + 'a' : c; }
int toupper(int c) { return islower(c) ? c - 'a' + 'A' : c; }

void bzero(void *to, size_t n) { memset(to, 0, n); }

int memcmp(const void *left, const void *right, size_t n) {
  const unsigned char *a = left, *b = right;
  /* Both objects must hold all n bytes, even if an early one differs. */
  if (n > 0) (void)a[n - 1], (void)b[n - 1];
  for (size_t i = 0; i < n; i++)
    if (a[i] != b[i]) return a[i] - b[i];
  return 0;
}

void *memchr(const void *bytes, int c, size_t n) {
  unsigned char *s = (unsigned char *)bytes;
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
  for (size_t i = 0; i < n; i++)
    if (a[i] != b[i] || !a[i]) return (unsigned char)a[i] - (unsigned char)b[i];
  return 0;
}

char *strcpy(char *to, const char *from) {
  for (size_t i = 0; (to[i] = from[i]); i++) {}
  return to;
}

char *strncpy(char *to, const char *from, size_t n) {
  _Bool ended = 0;
  for (size_t i = 0; i < n; i++) ended = !(to[i] = ended ? 0 : from[i]);
  return to;
}

char *strcat(char *to, const char *from) {
  strcpy(to + strlen(to), from);
  return to;
}

char *strncat(char *to, const char *from, size_t n) {
  size_t end = strlen(to);
  for (size_t i = 0; i < n && from[i]; i++) to[end++] = from[i];
  to[end] = 0;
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

char *strdup(const char *s) { return strcpy((char *)malloc(strlen(s) + 1), s); }

/* `wchar_t` is `int`. */
size_t wcslen(const int *s) {
  size_t n = 0;
  while (s[n]) n++;
  return n;
}

int *wcscpy(int *to, const int *from) {
  for (size_t i = 0; (to[i] = from[i]); i++) {}
  return to;
}

int *wcsncpy(int *to, const int *from, size_t n) {
  _Bool ended = 0;
  for (size_t i = 0; i < n; i++) ended = !(to[i] = ended ? 0 : from[i]);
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

int __builtin_popcountll(unsigned long long n) {
  n -= n >> 1 & 0x5555555555555555;
  n = (n & 0x3333333333333333) + (n >> 2 & 0x3333333333333333);
  n = (n + (n >> 4)) & 0x0f0f0f0f0f0f0f0f;
  n += n >> 8;
  n += n >> 16;
  return (n + (n >> 32)) & 127;
}
int __builtin_popcountl(unsigned long n) { return __builtin_popcountll(n); }
int __builtin_popcount(unsigned n) { return __builtin_popcountll(n); }

unsigned short __builtin_bswap16(unsigned short n) { return (unsigned)n << 8 | n >> 8; }
unsigned __builtin_bswap32(unsigned n) {
  return (unsigned)__builtin_bswap16(n) << 16 | __builtin_bswap16(n >> 16);
}
unsigned long long __builtin_bswap64(unsigned long long n) {
  return (unsigned long long)__builtin_bswap32(n) << 32 | __builtin_bswap32(n >> 32);
}

/* The `argv` of `main`. */
char **__psqc_arguments(int count) {
  char **arguments = (char **)__psqc_allocate_for_ever(((size_t)count + 1) * sizeof(char *));
  for (int i = 0; i < count; i++) {
    unsigned short length = __VERIFIER_nondet_ushort();
    arguments[i] = (char *)__psqc_allocate_for_ever((size_t)length + 1);
    arguments[i][length] = 0;
  }
  arguments[count] = 0;
  return arguments;
}
