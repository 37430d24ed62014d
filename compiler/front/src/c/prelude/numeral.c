/* Integers from narrow and wide strings. */

/* 36 for what is no digit in any base. */
unsigned __psqc_digit(unsigned c) {
  return c - '0' < 10 ? c - '0' : (c | 32) - 'a' < 26 ? (c | 32) - 'a' + 10 : 36;
}

size_t __psqc_spaces(const unit *s) {
  size_t n = 0;
  while (__psqc_is_space(s[n])) n++;
  return n;
}

/* Reads a sign, a prefix and digits from at most `width` units, and gives how many those are, or 0.
   A value that the type of `*to` cannot hold becomes its limit. `strtol` takes the `x` of a prefix
   only if a digit follows, and `scanf`, which is greedy, always. */
size_t __psqc_numeral(element *to, _Bool *fits, const unit *s, size_t width, unsigned base,
                      _Bool is_greedy) {
  _Bool is_negative = s[0] == '-', has_digits = 0, is_huge = 0;
  size_t n = is_negative || s[0] == '+';
  if ((base == 0 || base == 16) && n < width && s[n] == '0') {
    has_digits = 1;
    if (++n < width && (s[n] | 32) == 'x' && (is_greedy || __psqc_digit(s[n + 1]) < 16))
      n++, base = 16;
    if (base == 0) base = 8;
  }
  if (base == 0) base = 10;
  unsigned long long magnitude = 0;
  for (unsigned digit; n < width && (digit = __psqc_digit(s[n])) < base; n++) {
    /* In halves, to see the carry without a division. */
    unsigned long long low = (magnitude & 0xffffffff) * base + digit;
    unsigned long long high = (magnitude >> 32) * base + (low >> 32);
    is_huge |= high >> 32 != 0;
    magnitude = high << 32 | low & 0xffffffff;
    has_digits = 1;
  }
  unsigned long long limit = -1ull >> (64 - 8 * sizeof *to);
  if ((element)-1 < 0) limit = limit / 2 + is_negative;
  *fits = !is_huge && magnitude <= limit;
  *to = !*fits ? limit : is_negative ? -magnitude : magnitude;
  if (!*fits) __psqc_out_of_range();
  return has_digits ? n : 0;
}

/* Gives `*value`. */
element __psqc_parse(element *value, const unit *s, unit **end, int base) {
  if (base < 0 || base == 1 || base > 36) {
    __psqc_invalid_argument();
    return 0;
  }
  _Bool fits;
  size_t spaces = __psqc_spaces(s), n = __psqc_numeral(value, &fits, s + spaces, -1, base, 0);
  if (end) *end = (unit *)s + (n ? spaces + n : 0);
  return *value;
}

long strtol(const unit *s, unit **end, int base) {
  long value;
  return __psqc_parse(&value, s, end, base);
}

unsigned long strtoul(const unit *s, unit **end, int base) {
  unsigned long value;
  return __psqc_parse(&value, s, end, base);
}

long long strtoll(const unit *s, unit **end, int base) {
  long long value;
  return __psqc_parse(&value, s, end, base);
}

unsigned long long strtoull(const unit *s, unit **end, int base) {
  unsigned long long value;
  return __psqc_parse(&value, s, end, base);
}

/* As `__psqc_numeral`, where C leaves a value that does not fit undefined. glibc reads a `long` or
   a `long long`, and cuts that down. */
size_t __psqc_fitting_numeral(element *to, const unit *s, size_t width, unsigned base,
                              _Bool is_greedy) {
  _Bool fits;
  __typeof__(*to + 0l) whole;
  size_t n;
  if ((element)-1 < 0 || sizeof whole == sizeof *to) {
    n = __psqc_numeral(&whole, &fits, s, width, base, is_greedy);
    fits &= (element)whole == whole;
  } else {
    unsigned long bits;
    n = __psqc_numeral(&bits, &fits, s, width, base, is_greedy);
    whole = bits;
    fits &= (element)bits == bits || (element)-bits == -bits;
  }
  __psqc_require_defined(fits, "a number that is read from a string fits its type",
                         "the number does not fit its type");
  if (n) *to = whole;
  return n;
}
