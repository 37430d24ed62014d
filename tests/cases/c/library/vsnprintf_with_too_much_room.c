// expect: violated bounds
#include <stdarg.h>
#include <stdio.h>
void note(const char *format, ...) {
  char line[4];
  va_list list;
  va_start(list, format);
  vsnprintf(line, sizeof line + 1, format, list);
  va_end(list);
}
int main(void) { note("%s=%d", "n", 100); }
