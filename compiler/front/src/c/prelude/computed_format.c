/* `printf` under a format that is known only in the run, narrow and wide. */

/* Reads the width or the precision at `format[*next]`. */
long long __psqc_amount(const unit *format, size_t *next) {
  unsigned long long amount = 0;
  for (; __psqc_is_digit(format[*next]); ++*next) {
    amount = amount * 10 + (format[*next] & 15);
    if (amount > ~0u >> 1) __psqc_refuse("a width or a precision that is no `int`");
  }
  return amount;
}

/* Gives the length of the whole text. See `format.c`. */
unsigned long long __psqc_format(unit *to, size_t room, const unit *format,
                                 __builtin_va_list list) {
  unsigned long long at = 0;
  for (size_t i = 0; format[i]; i++) {
    if (format[i] != '%') {
      at = __psqc_put(to, room, at, format[i]);
      continue;
    }
    _Bool is_left = 0, is_alternate = 0, has_zeros = 0;
    char sign = 0;
    for (unit flag; (flag = format[++i]);)
      if (flag == '-') is_left = 1;
      else if (flag == '#') is_alternate = 1;
      else if (flag == '0') has_zeros = 1;
      else if (flag == '+' || flag == ' ') sign = sign == '+' ? sign : flag;
      else if (flag != '\'') break;
    long long width, precision = -1;
    if (format[i] == '*') i++, width = __builtin_va_arg(list, int);
    else width = __psqc_amount(format, &i);
    width = __psqc_width(width, is_left);
    if (format[i] == '.') {
      if (format[++i] == '*') i++, precision = __builtin_va_arg(list, int);
      else precision = __psqc_amount(format, &i);
    }
    unit size = format[i];
    _Bool is_double = (size == 'h' || size == 'l') && format[i + 1] == size;
    _Bool is_longest = size == 'l' && is_double || size == 'j' || size == 'q' || size == 'L';
    _Bool is_long = size == 'l' || size == 'z' || size == 't';
    i += (size == 'h' || is_long || is_longest) + is_double;
    unit letter = format[i];
    if (letter == '%') {
      at = __psqc_put(to, room, at, '%');
    } else if (letter == 'c' && is_long) {
      at = __psqc_put_character(__builtin_va_arg(list, int), to, room, at, width);
    } else if (letter == 'c') {
      at = __psqc_put_character((char)__builtin_va_arg(list, int), to, room, at, width);
    } else if (letter == 's' && is_long) {
      at = __psqc_put_string(__builtin_va_arg(list, int *), to, room, at, width, precision);
    } else if (letter == 's') {
      at = __psqc_put_string(__builtin_va_arg(list, char *), to, room, at, width, precision);
    } else if (letter == 'p') {
      void *pointer = __builtin_va_arg(list, void *);
      if (room || __psqc_is_result_used())
        __psqc_refuse("the text of `%p` in a format that is no literal");
    } else {
      _Bool is_signed = letter == 'd' || letter == 'i';
      if (!is_signed && letter != 'u' && letter != 'o' && letter != 'x' && letter != 'X')
        __psqc_refuse("this conversion in a format that is no literal");
      unsigned long long n = is_longest ? __builtin_va_arg(list, unsigned long long)
                             : is_long  ? __builtin_va_arg(list, unsigned long)
                                        : __builtin_va_arg(list, unsigned);
      unsigned long long all = is_longest ? -1ull : is_long ? -1ul : size != 'h' ? -1u
                               : is_double ? (unsigned char)-1 : (unsigned short)-1;
      _Bool is_negative = is_signed && (n & all) > all / 2;
      at = __psqc_put_unsigned((is_negative ? -n : n) & all, to, room, at, width, precision, letter,
                               is_negative ? '-' : is_signed ? sign : 0, is_alternate, has_zeros);
    }
  }
  return at;
}

int vsnprintf(unit *to, size_t room, const unit *format, __builtin_va_list list) {
  unsigned long long length = __psqc_format(to, room, format, list);
  return sizeof(unit) == 1 ? __psqc_end(to, room, length) : __psqc_end_wide(to, room, length);
}

int vsprintf(unit *to, const unit *format, __builtin_va_list list) {
  return vsnprintf(to, -1, format, list);
}

int vasprintf(unit **result, const unit *format, __builtin_va_list list) {
  __builtin_va_list copy;
  __builtin_va_copy(copy, list);
  int length = __psqc_end(0, 0, __psqc_format(0, 0, format, copy));
  __builtin_va_end(copy);
  if (length < 0 || !(*result = (unit *)malloc(length + 1ul))) return -1;
  return vsnprintf(*result, length + 1ul, format, list);
}

/* The length, if anything depends on it or on the reading. Otherwise only `%n` could matter. */
int __psqc_length_of(const unit *format, __builtin_va_list list) {
  if (__psqc_checks_memory() || __psqc_is_result_used())
    return __psqc_end(0, 0, __psqc_format(0, 0, format, list));
  _Bool is_open = 0;
  for (unit c; (c = *format); format++) {
    if (is_open && c == 'n') __psqc_refuse("this conversion in a format that is no literal");
    unit small = c | 32;
    _Bool is_size = c == 'h' || small == 'l' || c == 'q' || c == 'j' || small == 'z' || c == 't';
    is_open = c == '%' ? !is_open : is_open && (is_size || c == 'I' || !__psqc_is_alpha(c));
  }
  return 0;
}

int vfprintf(FILE *stream, const unit *format, __builtin_va_list list) {
  return __psqc_written(stream, __psqc_length_of(format, list));
}

int vprintf(const unit *format, __builtin_va_list list) {
  return vfprintf(__psqc_standard_stream(1), format, list);
}

int vdprintf(int descriptor, const unit *format, __builtin_va_list list) {
  int length = __psqc_length_of(format, list);
  return __psqc_status() ? -1 : length;
}
