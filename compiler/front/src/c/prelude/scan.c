/* The conversions of `scanf`, narrow and wide. Those of characters take the members of a set,
   which has a bit for each character below 256, and one for all `others`. */

typedef unsigned long long bits;

_Bool __psqc_is_member(unit c, bits first, bits second, bits third, bits fourth, _Bool others) {
  unsigned code = sizeof c == 1 ? (unsigned char)c : c;
  bits word = code < 64 ? first : code < 128 ? second : code < 192 ? third : fourth;
  return code < 256 ? word >> (code & 63) & 1 : others;
}

/* Takes at most `width` members from `s`, and gives how many. */
size_t __psqc_scan_string(element *to, _Bool is_stored, _Bool is_ended, const unit *s, size_t width,
                          bits first, bits second, bits third, bits fourth, _Bool others) {
  size_t n = 0;
  for (; n < width && s[n] && __psqc_is_member(s[n], first, second, third, fourth, others); n++)
    if (is_stored) to[n] = sizeof *to == sizeof *s ? s[n] : __psqc_ascii(s[n]);
  if (n && is_stored && is_ended) to[n] = 0;
  return n;
}

/* Takes from 1 to `width` members from a stream. Only its end cuts `%c` short. */
void __psqc_scan_stream(element *to, _Bool is_ended, FILE *stream, size_t width, bits first,
                        bits second, bits third, bits fourth, _Bool others) {
  size_t most = (size_t)-1 / 2 / sizeof *to;
  size_t n = width == 1 ? 1 : __psqc_up_to("length from", width < most ? width : most);
  __VERIFIER_assume(n);
  if (is_ended) to[n] = 0;
  else if (n < width) __psqc_fall_short(stream);
  __psqc_receive(to, n * sizeof *to);
  if (is_ended)
    for (size_t i = 0; i < n; i++)
      __VERIFIER_assume(__psqc_is_member(to[i], first, second, third, fourth, others));
}

/* Any integer that `width` characters can spell. */
void __psqc_scan_integer(element *to, size_t width, unsigned base) {
  element n = __VERIFIER_nondet_longlong();
  if (width < 10) {
    /* A sign takes the place of a digit. `%i` is given the range of `%x`, which holds its own. */
    bits radix = base ? base : 16, square = radix * radix, rest = width - 1;
    bits after_sign = (rest & 1 ? radix : 1) * (rest & 2 ? square : 1) *
                      (rest & 4 ? square * square : 1) *
                      (rest & 8 ? square * square * square * square : 1);
    bits all = -1ull >> (64 - 8 * sizeof n);
    __VERIFIER_assume((n & all) < after_sign * radix || (-(bits)n & all) < after_sign);
  }
  *to = n;
}

/* Whether a stream has nothing that the next directive takes. */
_Bool __psqc_scan_stops(FILE *stream) {
  return __psqc_has_ended(stream) || __psqc_either("stop of");
}

/* The result after `done` conversions, where the stream ends, or else `may_go_on`. */
int __psqc_scan_result(FILE *stream, int done, _Bool may_go_on) {
  if (may_go_on && !__psqc_has_ended(stream) && !__psqc_either("end of input in")) return done;
  __psqc_fall_short(stream);
  return done ? done : -1;
}
