/* The buffers that the library fills from outside the program, or hands to the outside. */

void __psqc_receive(void *to, size_t n) {
  if (n) __VERIFIER_nondet_memory(to, n);
}

/* The bytes in `count` items, which must not wrap. */
size_t __psqc_total(size_t size, size_t count) {
  __psqc_require_bounds(!size || count <= (size_t)-1 / size, "no object has so many bytes");
  return size * count;
}

/* Checks that `n` bytes are there. They need no value, since padding may be among them. */
void __psqc_send(const void *from, size_t n) {
  const char *bytes = from;
  if (__psqc_checks_memory() && n) {
    __psqc_require_pointer(__psqc_is_valid(bytes), "the buffer is null or invalid");
    __psqc_require_bounds(n <= (size_t)-1 / 2 && __psqc_is_valid(bytes + (n - 1)),
                          "the buffer is shorter than its given size");
  }
}

/* Checks that a string has an end within `limit` units. A negative limit is none. */
void __psqc_read_prefix(const element *s, long long limit) {
  for (size_t n = 0; (limit < 0 || n < limit) && s[n];) n++;
}

void __psqc_read_string(const element *s) {
  for (size_t n = 0; s[n];) n++;
}
