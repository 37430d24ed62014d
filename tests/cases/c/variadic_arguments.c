// expect: proved
#include <assert.h>
#include <stdarg.h>
struct pair { int low; char *name; };
struct reader { va_list list; };

static long weigh(const char *format, va_list list) {
  long sum = 0;
  for (; *format; format++)
    switch (*format) {
    case 'i': sum += va_arg(list, int); break;
    case 'l': sum += va_arg(list, long long) >> 32; break;
    case 'p': ++*va_arg(list, int *); break;
    case 'r': sum += va_arg(list, struct pair).name[1]; break;
    case 'f': (void)va_arg(list, double); break;
    }
  return sum;
}

static long twice(const char *format, ...) {
  va_list list;
  struct reader again;
  va_start(list, format);
  va_copy(again.list, list);
  long sum = weigh(format, list);
  sum += weigh(format, again.list);
  va_end(again.list);
  va_end(list);
  return sum;
}

int main(void) {
  long (*through)(const char *, ...) = twice;
  struct pair pair = {1, "ab"};
  int count = 0;
  assert(twice("") == 0);
  assert(through("ilpfr", (char)-3, 5LL << 32, &count, 1.5, pair) == 2 * (2 + 'b'));
  assert(count == 2);
}
