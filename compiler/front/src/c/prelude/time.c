/* Clocks and dates. Neither the time nor the zone is known. */

/* Linux counts nanoseconds since 1970 in 63 bits. */
static const long long last_second = 9223372036;

long time(long *copy) {
  long now = __VERIFIER_nondet_long();
  /* It fails once a `long` is too small. */
  __VERIFIER_assume(now >= (-1ul / 2 < last_second ? -1 : 0) && now <= last_second);
  if (copy) *copy = now;
  return now;
}

long clock(void) {
  long ticks = __VERIFIER_nondet_long();
  /* It counts microseconds, and wraps in 32 bits. */
  __VERIFIER_assume(-1ul / 2 < last_second || ticks >= -1 && ticks <= last_second * 1000000);
  return ticks;
}

long long __psqc_seconds(void) { return __psqc_up_to("seconds from", last_second); }

/* The last reading of `CLOCK_MONOTONIC`. */
static long long last_seconds;
static long last_nanoseconds;

int clock_gettime(int clock, element *now) {
  /* The first four clocks are always there. */
  if ((clock < 0 || clock > 3) && __psqc_fails()) return -1;
  long long seconds = __psqc_seconds();
  long nanoseconds = __psqc_up_to("nanoseconds from", 999999999l);
  if (clock == 1) {
    __VERIFIER_assume(seconds > last_seconds ||
                      seconds == last_seconds && nanoseconds >= last_nanoseconds);
    last_seconds = seconds;
    last_nanoseconds = nanoseconds;
  }
  now->tv_sec = seconds;
  now->tv_nsec = nanoseconds;
  __VERIFIER_assume(now->tv_sec == seconds);
  return 0;
}

int gettimeofday(element *now, void *zone) {
  now->tv_sec = __psqc_seconds();
  now->tv_usec = __psqc_up_to("microseconds from", 999999l);
  if (zone) __psqc_receive(zone, 2 * sizeof(int));
  return 0;
}

unsigned sleep(unsigned seconds) {
  return __psqc_is_result_used() ? __psqc_up_to("result of", seconds) : 0;
}
int usleep(unsigned microseconds) { return __psqc_status(); }

int nanosleep(const element *wanted, element *left) {
  __typeof__(wanted->tv_sec) seconds = wanted->tv_sec;
  if (seconds < 0 || wanted->tv_nsec < 0 || wanted->tv_nsec > 999999999)
    return __psqc_invalid_argument(), -1;
  if (!left) return __psqc_status();
  if (!__psqc_fails()) return 0;
  left->tv_sec = __psqc_up_to("seconds from", seconds);
  left->tv_nsec = __psqc_up_to("nanoseconds from", 999999999l);
  return -1;
}

struct __psqc_tm {
  int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst;
  long tm_gmtoff;
  const char *tm_zone;
};

static struct __psqc_tm shared_date;
static char zone_name[8], date_text[36];

/* Whether the year of `time` is too large for an `int`. It is not below 2^55 seconds. */
_Bool __psqc_is_dateless(long long time) {
  return time >> 55 != 0 && time >> 55 != -1 && __psqc_fails();
}

/* Each field is in its range. A year has between 2^24 and 2^25 seconds. */
struct __psqc_tm *__psqc_date(const long *time, struct __psqc_tm *date, _Bool is_local) {
  long long seconds = *time, near = seconds >> 25, far = seconds >> 24;
  if (__psqc_is_dateless(seconds)) return 0;
  date->tm_sec = __psqc_up_to("second from", 60);
  date->tm_min = __psqc_up_to("minute from", 59);
  date->tm_hour = __psqc_up_to("hour from", 23);
  date->tm_mday = __psqc_up_to("day from", 30) + 1;
  date->tm_mon = __psqc_up_to("month from", 11);
  date->tm_wday = __psqc_up_to("weekday from", 6);
  date->tm_yday = __psqc_up_to("day of the year from", 365);
  date->tm_year = __VERIFIER_nondet_int();
  __VERIFIER_assume(date->tm_year >= 69 + (seconds < 0 ? far : near));
  __VERIFIER_assume(date->tm_year <= 71 + (seconds < 0 ? near : far));
  date->tm_isdst = is_local && __psqc_either("summer time in");
  date->tm_gmtoff = is_local ? __psqc_up_to("zone from", 2 * 93600l) - 93600 : 0;
  if (is_local) __psqc_receive(zone_name, sizeof zone_name - 1);
  zone_name[sizeof zone_name - 1] = 0;
  date->tm_zone = is_local ? zone_name : "GMT";
  return date;
}

void *gmtime_r(const long *time, void *date) { return __psqc_date(time, date, 0); }
void *localtime_r(const long *time, void *date) { return __psqc_date(time, date, 1); }
void *gmtime(const long *time) { return __psqc_date(time, &shared_date, 0); }
void *localtime(const long *time) { return __psqc_date(time, &shared_date, 1); }

/* A line of 25 characters, if the year has four digits. */
char *ctime(const long *time) {
  long long seconds = *time;
  if (__psqc_is_dateless(seconds)) return 0;
  _Bool is_usual = seconds > -30000000000 && seconds < 253000000000;
  size_t n = is_usual ? 25 : 22 + __psqc_up_to("length of the year from", 10u);
  __psqc_receive(date_text, n - 1);
  for (size_t i = 0; i < n - 1; i++) __VERIFIER_assume(date_text[i] >= ' ' && date_text[i] <= 'z');
  date_text[n - 1] = '\n';
  date_text[n] = 0;
  return date_text;
}
