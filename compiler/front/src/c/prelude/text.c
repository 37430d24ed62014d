/* What string.h and wchar.h share. */

/* Bytes give their difference, as in glibc. */
int __psqc_order(unit a, unit b) {
  return sizeof(unit) == 1 ? (unsigned char)a - (unsigned char)b : (a > b) - (a < b);
}

/* `written` units have gone to `to`, and `read` have come from `from`. */
void __psqc_apart(const unit *to, size_t written, const unit *from, size_t read) {
  if (__psqc_same_object(to, from))
    __psqc_require_pointer(to - from >= (long)read || from - to >= (long)written,
                           "the source and the target of the copy overlap");
}

int memcmp(const void *left, const void *right, size_t n) {
  const unit *a = left, *b = right;
  __psqc_require_given(n || a && b);
  /* Both objects must hold all n units, even if an early one differs. */
  if (n > 0) (void)a[n - 1], (void)b[n - 1];
  for (size_t i = 0; i < n; i++)
    if (a[i] != b[i]) return __psqc_order(a[i], b[i]);
  return 0;
}

void *memchr(const void *units, int c, size_t n) {
  unit *s = (unit *)units;
  __psqc_require_given(n || s);
  for (size_t i = 0; i < n; i++)
    if (s[i] == (unit)c) return s + i;
  return 0;
}

size_t strlen(const unit *s) {
  size_t n = 0;
  while (s[n]) n++;
  return n;
}

size_t strnlen(const unit *s, size_t limit) {
  size_t n = 0;
  while (n < limit && s[n]) n++;
  return n;
}

int strcmp(const unit *a, const unit *b) {
  size_t i = 0;
  while (a[i] && a[i] == b[i]) i++;
  return __psqc_order(a[i], b[i]);
}

int strncmp(const unit *a, const unit *b, size_t n) {
  __psqc_require_given(n || a && b);
  for (size_t i = 0; i < n; i++)
    if (a[i] != b[i] || !a[i]) return __psqc_order(a[i], b[i]);
  return 0;
}

int strncasecmp(const unit *a, const unit *b, size_t n) {
  __psqc_require_given(n || a && b);
  for (size_t i = 0; i < n; i++) {
    unsigned one = towlower(a[i]), other = towlower(b[i]);
    if (one != other || !one)
      return sizeof(unit) == 1 ? __psqc_order(one, other) : (int)(one - other);
  }
  return 0;
}

int strcasecmp(const unit *a, const unit *b) { return strncasecmp(a, b, -1); }
int strcoll(const unit *a, const unit *b) { return strcmp(a, b); }

unit *stpcpy(unit *to, const unit *from) {
  size_t n = 0;
  while ((to[n] = from[n])) n++;
  __psqc_apart(to, n + 1, from, n + 1);
  return to + n;
}

unit *strcpy(unit *to, const unit *from) {
  stpcpy(to, from);
  return to;
}

/* Copies a string into `n` units and fills them up with zeros. Gives the length of the copy. */
size_t __psqc_copy_padded(unit *to, const unit *from, size_t n) {
  _Bool ended = 0;
  size_t read = 0;
  __psqc_require_given(n || to && from);
  for (size_t i = 0; i < n; i++) ended = !(to[i] = ended ? 0 : from[read++]);
  __psqc_apart(to, n, from, read);
  return read - ended;
}

unit *stpncpy(unit *to, const unit *from, size_t n) { return to + __psqc_copy_padded(to, from, n); }

unit *strncpy(unit *to, const unit *from, size_t n) {
  __psqc_copy_padded(to, from, n);
  return to;
}

unit *strcat(unit *to, const unit *from) {
  stpcpy(to + strlen(to), from);
  return to;
}

unit *strncat(unit *to, const unit *from, size_t n) {
  size_t end = strlen(to);
  size_t i = 0;
  __psqc_require_given(n || from);
  for (; i < n && from[i]; i++) to[end + i] = from[i];
  to[end + i] = 0;
  if (i) __psqc_apart(to, end + i + 1, from, i);
  return to;
}

size_t strxfrm(unit *to, const unit *from, size_t n) {
  size_t length = strlen(from);
  if (n) strncpy(to, from, length < n ? length + 1 : n);
  return length;
}

unit *strdup(const unit *s) {
  unit *copy = (unit *)malloc((strlen(s) + 1) * sizeof(unit));
  return copy ? strcpy(copy, s) : 0;
}

unit *strchrnul(const unit *s, int c) {
  size_t i = 0;
  while (s[i] && s[i] != (unit)c) i++;
  return (unit *)s + i;
}

unit *strchr(const unit *s, int c) {
  size_t i = 0;
  while (s[i] && s[i] != (unit)c) i++;
  return s[i] == (unit)c ? (unit *)s + i : 0;
}

unit *strrchr(const unit *s, int c) {
  unit *last = 0;
  for (size_t i = 0;; i++) {
    if (s[i] == (unit)c) last = (unit *)s + i;
    if (!s[i]) return last;
  }
}

/* How many units at the start of `s` are in `set`, or are not. */
size_t __psqc_span(const unit *s, const unit *set, _Bool are_members) {
  size_t n = 0;
  __psqc_read(set);
  while (s[n] && !strchr(set, s[n]) != are_members) n++;
  return n;
}

size_t strspn(const unit *s, const unit *set) { return __psqc_span(s, set, 1); }
size_t strcspn(const unit *s, const unit *set) { return __psqc_span(s, set, 0); }

unit *strpbrk(const unit *s, const unit *set) {
  size_t n = strcspn(s, set);
  return s[n] ? (unit *)s + n : 0;
}

unit *__psqc_find(const unit *s, const unit *part, _Bool ignores_case) {
  __psqc_read(part);
  for (size_t start = 0, i = 0; part[i];) {
    unit own = s[start + i];
    if (!own) return 0;
    if (ignores_case ? towlower(own) != towlower(part[i]) : own != part[i]) start++, i = 0;
    else if (!part[++i]) return (unit *)s + start;
  }
  return (unit *)s;
}

unit *strstr(const unit *s, const unit *part) { return __psqc_find(s, part, 0); }

unit *strtok_r(unit *s, const unit *separators, unit **rest) {
  if (!s) s = *rest;
  s += strspn(s, separators);
  size_t n = strcspn(s, separators);
  *rest = s + n + (s[n] != 0);
  if (s[n]) s[n] = 0;
  return n ? s : 0;
}
