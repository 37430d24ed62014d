/* stdlib.h, apart from what `numeral.c` and psqc itself have. */

int abs(int n) { return n < 0 ? -n : n; }
long labs(long n) { return n < 0 ? -n : n; }
long long llabs(long long n) { return n < 0 ? -n : n; }

/* `div` and its kin, whose result is the caller's own record. */
void __psqc_divide(element *result, long long dividend, long long divisor) {
  __typeof__(result->quot) a = dividend, b = divisor;
  result->quot = a / b;
  result->rem = a % b;
}

int rand(void) { return __VERIFIER_nondet_int() & (int)(~0u >> 1); }
long random(void) { return rand(); }
void srand(unsigned seed) {}
void srandom(unsigned seed) {}

element __psqc_decimal(element *value, const char *s) {
  return __psqc_fitting_numeral(value, s + __psqc_spaces(s), -1, 10, 0) ? *value : 0;
}

int atoi(const char *s) {
  int value;
  return __psqc_decimal(&value, s);
}

long atol(const char *s) {
  long value;
  return __psqc_decimal(&value, s);
}

long long atoll(const char *s) {
  long long value;
  return __psqc_decimal(&value, s);
}

void *aligned_alloc(size_t alignment, size_t size) {
  if (!alignment || alignment & (alignment - 1))
    __psqc_refuse("an alignment that is no power of two");
  void *block = malloc(size);
  __VERIFIER_assume(alignment <= 2 * sizeof block || !((size_t)block & (alignment - 1)));
  return block;
}

int posix_memalign(void **result, size_t alignment, size_t size) {
  if (alignment < sizeof *result || alignment & (alignment - 1)) return 22; /* EINVAL */
  void *block = aligned_alloc(alignment, size);
  if (!block) return 12; /* ENOMEM */
  *result = block;
  return 0;
}

void *reallocarray(void *old, size_t count, size_t each) {
  if (!each || count <= (size_t)-1 / each) return realloc(old, count * each);
  __psqc_out_of_memory();
  return 0;
}

/* Sorts by insertion, and lets equal elements come out in any order. */
void qsort(element *all, size_t count, size_t size, int (*compare)(const void *, const void *)) {
  size_t parts = size / sizeof *all;
  __psqc_require_given(count || all);
  __psqc_rely_on_order("nothing depends on which elements `qsort` compares, or in what order");
  __psqc_send(all, __psqc_total(size, count));
  for (size_t sorted = 1; sorted < count; sorted++)
    for (size_t at = sorted; at; at--) {
      element *left = all + (at - 1) * parts, *right = all + at * parts, held;
      int order = compare(left, right);
      if (order < 0 || order == 0 && !__psqc_either("exchange of equal elements in")) break;
      for (size_t i = 0; i < parts; i++) {
        memcpy(&held, left + i, sizeof held);
        memcpy(left + i, right + i, sizeof held);
        memcpy(right + i, &held, sizeof held);
      }
    }
}

void *bsearch(const void *key, const element *all, size_t count, size_t size,
              int (*compare)(const void *, const void *)) {
  size_t parts = size / sizeof *all;
  __psqc_rely_on_order("`bsearch` halves its range, which decides among equal elements");
  __psqc_send(all, __psqc_total(size, count));
  for (size_t low = 0, high = count; low < high;) {
    size_t middle = low + (high - low) / 2;
    int order = compare(key, all + middle * parts);
    if (!order) return (element *)all + middle * parts;
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  return 0;
}

/* The variables that have been asked for, so that each keeps its value. */
static struct __psqc_variable { struct __psqc_variable *next; char *name, *value; } *environment;

char *getenv(const char *name) {
  for (struct __psqc_variable *known = environment; known; known = known->next)
    if (!strcmp(known->name, name)) return known->value;
  struct __psqc_variable *asked = (struct __psqc_variable *)__psqc_allocate_for_ever(sizeof *asked);
  asked->next = environment;
  asked->name = strcpy((char *)__psqc_allocate_for_ever(strlen(name) + 1), name);
  asked->value = 0;
  environment = asked;
  if (__psqc_either("absence of")) return 0;
  /* Linux passes no longer string to a process. */
  size_t length = __psqc_up_to("length from", (size_t)131071);
  char *value = (char *)__psqc_allocate_for_ever(length + 1);
  value[length] = 0;
  return asked->value = value;
}
