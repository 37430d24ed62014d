#ifdef __cplusplus
template <class R, class... A> R psqc_result(R (*)(A...));
template <class R, class... A> R psqc_result(R (*)(A..., ...));
template <class R, class C, class... A> R psqc_result(R (C::*)(A...));
template <class R, class C, class... A> R psqc_result(R (C::*)(A...) const);
#define PSQC_RESULT(function) decltype(psqc_result(function))
struct psqc_pointer {
  void *address;
  template <class T> operator T *() const { return (T *)address; }
};
#define PSQC_POINTER(address) psqc_pointer{address}
#else
#define PSQC_POINTER(address) (void *)address
#endif

// A definition of `symbol` that fits any declaration of it, and yields to the program's own.
#define PSQC_DEFINE(result, symbol, parameters)                          \
  result psqc_##symbol parameters __asm__(#symbol) __attribute__((weak)); \
  result psqc_##symbol parameters

int psqc_print(int, const char *, ...) __asm__("dprintf");
#define PSQC_FAIL(text) (psqc_print(2, "replay: %s\n", text), __builtin_abort())
#define PSQC_ASSUME(holds) \
  if (!holds) psqc_print(2, "replay: an assumption does not hold\n"), __builtin_exit(0)

#define PSQC_ERROR(name, symbol) PSQC_DEFINE(void, symbol, (void)) { PSQC_FAIL("`" #name "` is called"); }
#define PSQC_ASSUMPTION(name, symbol) PSQC_DEFINE(void, symbol, (int holds)) { PSQC_ASSUME(holds); }
#define PSQC_ASSUMPTION_OF_BOOL(name, symbol) PSQC_DEFINE(void, symbol, (bool holds)) { PSQC_ASSUME(holds); }
#define PSQC_ASSERTION(name, symbol) \
  PSQC_DEFINE(void, symbol, (int holds)) { if (!holds) PSQC_FAIL("the assertion fails"); }
#define PSQC_ASSERTION_OF_BOOL(name, symbol) \
  PSQC_DEFINE(void, symbol, (bool holds)) { if (!holds) PSQC_FAIL("the assertion fails"); }
#define PSQC_COVER(name, symbol) PSQC_DEFINE(void, symbol, (void)) {}
#define PSQC_COVER_OF_BOOL PSQC_COVER
#define PSQC_WATCH(name)                                                              \
  void psqc_watched(void) __asm__(#name) __attribute__((weak));                       \
  __attribute__((no_instrument_function)) void __cyg_profile_func_enter(void *function, void *site) { \
    if (function == (void *)psqc_watched) PSQC_FAIL("`" #name "` is called");         \
  }

// A value, and how many times it is given. Each queue ends with zeros for ever.
struct psqc_run { long long value, count; };
static long long psqc_next(struct psqc_run **queue) {
  long long value = (*queue)->value;
  if (--(*queue)->count == 0) ++*queue;
  return value;
}
#define PSQC_QUEUE(name) static struct psqc_run *psqc_queue_##name = psqc_values_##name;
#define PSQC_NEXT(name) psqc_next(&psqc_queue_##name)
#define PSQC_INPUT(name, symbol) PSQC_DEFINE(long long, symbol, (void)) { return PSQC_NEXT(name); }
static float psqc_float32(long long bits) { float x; __builtin_memcpy(&x, &bits, sizeof x); return x; }
static double psqc_float64(long long bits) { double x; __builtin_memcpy(&x, &bits, sizeof x); return x; }
#define PSQC_FLOAT(name, symbol) PSQC_DEFINE(float, symbol, (void)) { return psqc_float32(PSQC_NEXT(name)); }
#define PSQC_DOUBLE(name, symbol) PSQC_DEFINE(double, symbol, (void)) { return psqc_float64(PSQC_NEXT(name)); }
#define PSQC_RAND PSQC_DEFINE(int, rand, (void)) { return PSQC_NEXT(rand) & 0x7fffffff; }
#define PSQC_RANDOM PSQC_DEFINE(long, random, (void)) { return PSQC_NEXT(random) & 0x7fffffff; }
#define PSQC_TIME \
  PSQC_DEFINE(long, time, (long *copy)) { long now = PSQC_NEXT(time); return copy ? *copy = now : now; }
#define PSQC_GETCHAR \
  PSQC_DEFINE(int, getchar, (void)) { int next = PSQC_NEXT(getchar); return PSQC_NEXT(getchar) ? -1 : next; }

// Fresh memory holds the same bytes as uninitialised locals.
PSQC_DEFINE(void *, __wrap_malloc, (__SIZE_TYPE__ bytes)) {
  void *memory = __builtin_calloc(1, bytes);
#ifdef PSQC_PATTERN
  if (memory) __builtin_memset(memory, 0xfe, bytes);
#endif
  return memory;
}

// Sets `count` little-endian integers of `bytes` each.
static void psqc_set(void *object, long offset, int bytes, long count, long long value) {
  for (long at = 0; at < count * bytes; at++)
    ((char *)object)[offset + at] = value >> (at % bytes < 8 ? at % bytes * 8 : 63);
}
