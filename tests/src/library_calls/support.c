// What the calls share. `see` is defined before this.
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <byteswap.h>
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <malloc.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>
#include <wchar.h>
#include <wctype.h>

char *__strdup(const char *);
int _IO_getc(FILE *), _IO_putc(int, FILE *);

#define all(array) for (size_t at = 0; at < sizeof array / sizeof *array; at++) see(array[at])
#define at(pointer, array) ({ const void *p = pointer; see(p ? (char *)p - (char *)array : -1); })
#define text(string) ({ __auto_type t = string; do see(*t); while (*t++); })
// Only bytes on x86-64 give more than the same sign on every processor.
#define order(result) ({ int r = result; see(sizeof(U) == 1 && sizeof(long) == 8 ? r : (r > 0) - (r < 0)); })
// Makes a format no literal.
#define same 0 +

#define LIST(name, parameters, ...)          \
  static int list_##name parameters {        \
    va_list list;                            \
    va_start(list, format);                  \
    int result = name(__VA_ARGS__, list);    \
    va_end(list);                            \
    return result;                           \
  }
LIST(vsnprintf, (char *to, size_t room, const char *format, ...), to, room, format)
LIST(vswprintf, (wchar_t *to, size_t room, const wchar_t *format, ...), to, room, format)
LIST(vsprintf, (char *to, const char *format, ...), to, format)
LIST(vasprintf, (char **to, const char *format, ...), to, format)
LIST(vprintf, (const char *format, ...), format)
LIST(vwprintf, (const wchar_t *format, ...), format)
LIST(vfprintf, (FILE *to, const char *format, ...), to, format)
LIST(vfwprintf, (FILE *to, const wchar_t *format, ...), to, format)
LIST(vdprintf, (int to, const char *format, ...), to, format)

static int compare(const void *left, const void *right) {
  int a = *(const int *)left, b = *(const int *)right;
  return (a > b) - (a < b);
}

static FILE *holding(const char *contents) {
  FILE *file = tmpfile();
  see(!file);
  fputs(contents, file);
  rewind(file);
  return file;
}

static void date(const struct tm *date) {
  see(!date);
  if (!date) return;
  see(date->tm_sec), see(date->tm_min), see(date->tm_hour), see(date->tm_mday), see(date->tm_mon);
  see(date->tm_year), see(date->tm_wday), see(date->tm_yday), see(date->tm_isdst), see(date->tm_gmtoff);
}
