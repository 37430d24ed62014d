/* Floating-point numbers from narrow and wide strings. */

/* Whether `word`, which is in lower case, stands at `s` in either case. */
_Bool __psqc_spells(const unit *s, const char *word) {
  for (; *word; s++, word++)
    if ((*s | 32) != *word) return 0;
  return 1;
}

/* Reads an infinity or a NaN, and gives how many units those are, or 0. */
size_t __psqc_special(element *to, const unit *s) {
  if (__psqc_spells(s, "inf")) {
    *to = __builtin_inf();
    return __psqc_spells(s + 3, "inity") ? 8 : 3;
  }
  if (!__psqc_spells(s, "nan")) return 0;
  *to = __builtin_nan("");
  size_t n = 4;
  if (s[3] != '(') return 3;
  while (s[n] == '_' || __psqc_digit(s[n]) < 36) n++;
  return s[n] == ')' ? n + 1 : 3;
}

/* Reads the number after a sign, and gives how many units it has, or 0. Of more than 30 digits, the
   last stands for the rest. */
size_t __psqc_magnitude(element *to, const unit *s) {
  _Bool is_hex = s[0] == '0' && (s[1] | 32) == 'x' && __psqc_digit(s[2 + (s[2] == '.')]) < 16;
  _Bool has_point = 0, has_digits = 0;
  long long first = 0, others = 1, exponent = 0, radix = is_hex ? 16 : 10, place = is_hex ? 4 : 1;
  size_t n = is_hex ? 2 : 0;
  for (unsigned char count = 0, digit;; n++) {
    if (s[n] == '.' && !has_point) {
      has_point = 1;
      continue;
    }
    if ((digit = __psqc_digit(s[n])) >= radix) break;
    has_digits = 1;
    if (count < 15) first = (is_hex ? first * 16 : first * 10) + digit;
    else if (count < 30) others = (is_hex ? others * 16 : others * 10) + digit;
    else others |= digit != 0, exponent += place;
    count += first && count < 30;
    if (has_point) exponent -= place;
  }
  if (!has_digits) return __psqc_special(to, s);
  if ((s[n] | 32) == (is_hex ? 'p' : 'e')) {
    size_t at = n + 1 + (s[n + 1] == '+' || s[n + 1] == '-');
    long long written = 0, is_negative = s[n + 1] == '-';
    for (; __psqc_digit(s[at]) < 10; n = ++at)
      if (written < 1ll << 48) written = written * 10 + (s[at] - '0');
    exponent += is_negative ? -written : written;
  }
  /* Where both operands are exact, one operation rounds as it should. */
  const double powers[] = { 1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                            1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22 };
  _Bool is_float = sizeof *to == sizeof(float);
  long long most = is_float ? 10 : 22;
  if (!first) {
    *to = 0;
  } else if (!is_hex && others == 1 && (!is_float || first < 1 << 24) && -most <= exponent && exponent <= most) {
    element digits = first, power = powers[exponent < 0 ? -exponent : exponent];
    *to = exponent < 0 ? digits / power : digits * power;
  } else {
    *to = __psqc_nearest((element)0, first, others, exponent, radix);
    /* Whether an underflow sets `errno` is not specified. */
    element least = is_float ? 0x1p-126 : 0x1p-1022;
    if (__builtin_isinf(*to) || *to <= least && __psqc_either("underflow in")) __psqc_out_of_range();
  }
  return n;
}

/* Gives `*value`. */
element __psqc_parse_real(element *value, const unit *s, unit **end) {
  size_t start = __psqc_spaces(s);
  _Bool is_negative = s[start] == '-';
  start += is_negative || s[start] == '+';
  size_t n = __psqc_magnitude(value, s + start);
  if (end) *end = (unit *)s + (n ? start + n : 0);
  return !n ? 0 : is_negative ? -*value : *value;
}

double strtod(const unit *s, unit **end) {
  double value;
  return __psqc_parse_real(&value, s, end);
}

float strtof(const unit *s, unit **end) {
  float value;
  return __psqc_parse_real(&value, s, end);
}

double atof(const unit *s) { return strtod(s, 0); }

/* As `strtod`, for `scanf`, and gives how many units it has read. */
size_t __psqc_scan_real(element *to, const unit *s) {
  element value;
  unit *end;
  value = __psqc_parse_real(&value, s, &end);
  if (end == s) return 0;
  unit next = *end | 32;
  if (next == 'e' || next == 'p' || next == 'x' || next == 'i' || value != value)
    __psqc_refuse("`scanf` on a NaN, or on a number that seems to go on");
  *to = value;
  return end - s;
}
