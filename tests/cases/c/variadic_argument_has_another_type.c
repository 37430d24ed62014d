// expect: violated
// mentions: another type
#include <assert.h>
#include <stdarg.h>
static long second(int count, ...) {
  va_list list;
  va_start(list, count);
  va_arg(list, int);
  long value = va_arg(list, long);
  va_end(list);
  return value;
}
int main(void) { second(2, 2, 3); }
