/* The conversions of `printf`, narrow and wide. Each has `room` units at `to`, one of which is kept
   for the final zero. It goes on at the position `at`, and gives the next. Without room it counts.
   A negative width pads on the right, and a negative precision is none. */

typedef unsigned long long position;

position __psqc_put(unit *to, size_t room, position at, unit c) {
  if (room && at < room - 1) to[at] = c;
  return at + 1;
}

/* Fills what `length` units leave of `width`. */
position __psqc_pad(unit *to, size_t room, position at, unit c, long long width, position length) {
  if (width <= 0 || width <= length) return at;
  position end = at + (width - length);
  if (room)
    for (; at < end && at < room - 1; at++) to[at] = c;
  return end;
}

long long __psqc_width(long long width, _Bool is_left) {
  return is_left && width > 0 ? -width : width;
}

position __psqc_put_character(element c, unit *to, size_t room, position at, long long width) {
  at = __psqc_pad(to, room, at, ' ', width, 1);
  at = __psqc_put(to, room, at, sizeof c == sizeof *to ? c : __psqc_ascii(c));
  return __psqc_pad(to, room, at, ' ', -width, 1);
}

position __psqc_put_string(const element *s, unit *to, size_t room, position at, long long width,
                           long long precision) {
  size_t n = 0;
  for (; (precision < 0 || n < precision) && s[n]; n++)
    if (sizeof *s != sizeof *to) __psqc_ascii(s[n]);
  at = __psqc_pad(to, room, at, ' ', width, n);
  if (room) {
    if (sizeof *s == sizeof *to) __psqc_apart(to, at + n < room ? at + n + 1 : room, (unit *)s, n);
    for (size_t i = 0; i < n && at + i < room - 1; i++) to[at + i] = s[i];
  }
  return __psqc_pad(to, room, at + n, ' ', -width, n);
}

/* How many digits `n` has, and zero has none. There is no loop, so that a count is one step. */
unsigned __psqc_digits(unsigned long long n, unsigned base) {
  if (base == 10)
    return (n > 0) + (n > 9) + (n > 99) + (n > 999) + (n > 9999) + (n > 99999) + (n > 999999) +
           (n > 9999999) + (n > 99999999) + (n > 999999999) + (n > 9999999999) + (n > 99999999999) +
           (n > 999999999999) + (n > 9999999999999) + (n > 99999999999999) + (n > 999999999999999) +
           (n > 9999999999999999) + (n > 99999999999999999) + (n > 999999999999999999) +
           (n > 9999999999999999999u);
  n |= n >> 1, n |= n >> 2, n |= n >> 4, n |= n >> 8, n |= n >> 16, n |= n >> 32;
  return __builtin_popcountll(n & (base == 8 ? 0x9249249249249249 : 0x1111111111111111));
}

/* `letter` is that of the conversion, and `sign` is what stands first, or zero. */
position __psqc_put_unsigned(unsigned long long n, unit *to, size_t room, position at,
                             long long width, long long precision, char letter, char sign,
                             _Bool is_alternate, _Bool has_zeros) {
  unsigned base = letter == 'o' ? 8 : letter == 'x' || letter == 'X' ? 16 : 10;
  unsigned digits = __psqc_digits(n, base);
  _Bool has_prefix = is_alternate && base == 16 && n;
  unsigned before = (sign != 0) + 2 * has_prefix;
  if (!n && precision < 0) digits = 1;
  else if (is_alternate && base == 8) digits++;
  long long least = precision >= 0 ? precision : has_zeros && width > 0 ? width - before : 0;
  position length = before + (least > digits ? least : digits);
  at = __psqc_pad(to, room, at, ' ', width, length);
  if (sign) at = __psqc_put(to, room, at, sign);
  if (has_prefix) at = __psqc_put(to, room, __psqc_put(to, room, at, '0'), letter);
  at = __psqc_pad(to, room, at, '0', least, digits);
  if (room)
    for (unsigned left = digits; left; left--) {
      unsigned long long rest = base == 10 ? n / 10 : base == 8 ? n >> 3 : n >> 4;
      unsigned digit = (n - rest * base) & 15;
      __psqc_put(to, room, at + left - 1,
                 digit < 10 ? '0' + digit : (letter & 32 | 'A') + digit - 10);
      n = rest;
    }
  return __psqc_pad(to, room, at + digits, ' ', -width, length);
}

position __psqc_put_signed(long long n, unit *to, size_t room, position at, long long width,
                           long long precision, char sign, _Bool has_zeros) {
  return __psqc_put_unsigned(n < 0 ? -(unsigned long long)n : n, to, room, at, width, precision,
                             'd', n < 0 ? '-' : sign, 0, has_zeros);
}

position __psqc_put_pointer(const void *pointer, unit *to, size_t room, position at,
                            long long width, long long precision, char sign, _Bool has_zeros) {
  if (!pointer) return __psqc_put_string("(nil)", to, room, at, width, -1);
  return __psqc_put_unsigned((size_t)pointer, to, room, at, width, precision, 'x', sign, 1,
                             has_zeros);
}

/* Ends the text, and gives the result of `snprintf`. */
int __psqc_end(unit *to, size_t room, position at) {
  if (room) to[at < room ? at : room - 1] = 0;
  if (at <= ~0u >> 1) return at;
  __psqc_too_large();
  return -1;
}

/* `swprintf` fails on a text that does not fit, and glibc then leaves it without an end. */
int __psqc_end_wide(unit *to, size_t room, position at) {
  if (room == 1) to[0] = 0;
  return at < room ? __psqc_end(to, room, at) : -1;
}
