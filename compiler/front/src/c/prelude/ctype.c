/* ctype.h and wctype.h, in the "C" locale. */

/* As glibc's table has them: each class is a bit, and the index is from -128 to 255. */
int __psqc_class(long c, _Bool is_member, int bit) {
  __psqc_require_bounds(c >= -128 && c <= 255, "the argument is no character");
  /* Under a narrow `--width` the bit may be gone. */
  return is_member ? (bit ? bit : 1) : 0;
}
_Bool __psqc_is_space(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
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
int isspace(int c) { return __psqc_class(c, __psqc_is_space(c), 0x2000); }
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
int toascii(int c) { return c & 127; }

int iswupper(unsigned c) { return c <= 127 ? isupper(c) : 0; }
int iswlower(unsigned c) { return c <= 127 ? islower(c) : 0; }
int iswalpha(unsigned c) { return c <= 127 ? isalpha(c) : 0; }
int iswdigit(unsigned c) { return __psqc_is_digit(c); }
int iswxdigit(unsigned c) { return c <= 127 ? isxdigit(c) : 0; }
int iswspace(unsigned c) { return c <= 127 ? isspace(c) : 0; }
int iswprint(unsigned c) { return c <= 127 ? isprint(c) : 0; }
int iswgraph(unsigned c) { return c <= 127 ? isgraph(c) : 0; }
int iswblank(unsigned c) { return c <= 127 ? isblank(c) : 0; }
int iswcntrl(unsigned c) { return c <= 127 ? iscntrl(c) : 0; }
int iswpunct(unsigned c) { return c <= 127 ? ispunct(c) : 0; }
int iswalnum(unsigned c) { return c <= 127 ? isalnum(c) : 0; }
unsigned towlower(unsigned c) { return __psqc_is_upper(c) ? c - 'A' + 'a' : c; }
unsigned towupper(unsigned c) { return __psqc_is_lower(c) ? c - 'a' + 'A' : c; }
