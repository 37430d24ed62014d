/* What string.h and strings.h have for bytes alone. */

void bzero(void *to, size_t n) { memset(to, 0, n); }
void bcopy(const void *from, void *to, size_t n) { memmove(to, from, n); }
void *mempcpy(void *to, const void *from, size_t n) { return (char *)memcpy(to, from, n) + n; }

void *memccpy(void *to, const void *from, int c, size_t n) {
  const char *last = memchr(from, c, n);
  char *end = mempcpy(to, from, last ? last - (const char *)from + 1 : n);
  return last ? end : 0;
}

void *rawmemchr(const void *bytes, int c) { return memchr(bytes, c, -1); }

void *memrchr(const void *bytes, int c, size_t n) {
  char *s = (char *)bytes;
  __psqc_require_given(n || s);
  __psqc_send(s, n);
  while (n)
    if (s[--n] == (char)c) return s + n;
  return 0;
}

void *memmem(const void *bytes, size_t n, const void *part, size_t length) {
  char *s = (char *)bytes;
  __psqc_send(s, n);
  __psqc_send(part, length);
  if (length > n) return 0;
  for (size_t start = 0; start <= n - length; start++)
    if (!memcmp(s + start, part, length)) return s + start;
  return 0;
}

char *strcasestr(const char *s, const char *part) { return __psqc_find(s, part, 1); }

char *strndup(const char *s, size_t limit) {
  size_t n = strnlen(s, limit);
  char *copy = (char *)malloc(n + 1);
  if (!copy) return 0;
  copy[n] = 0;
  return memcpy(copy, s, n);
}

static char *rest_of_tokens;

char *strtok(char *s, const char *separators) { return strtok_r(s, separators, &rest_of_tokens); }

char *strsep(char **rest, const char *separators) {
  char *token = *rest;
  if (!token) return 0;
  char *end = strpbrk(token, separators);
  if (end) *end++ = 0;
  *rest = end;
  return token;
}

/* glibc has these two from 2.38 on. */
size_t strlcpy(char *to, const char *from, size_t room) {
  size_t length = strlen(from);
  if (room) *(char *)mempcpy(to, from, length < room ? length : room - 1) = 0;
  return length;
}

size_t strlcat(char *to, const char *from, size_t room) {
  size_t end = strnlen(to, room);
  return end + strlcpy(to + end, from, room - end);
}

int ffs(int n) { return __builtin_ffs(n); }
int ffsl(long n) { return __builtin_ffsl(n); }
int ffsll(long long n) { return __builtin_ffsll(n); }
