// expect: proved
#include <time.h>
int main(void) {
  static const char days[7] = "SMTWTFS";
  time_t now = time(NULL);
  struct tm *date = localtime(&now);
  return days[date->tm_wday] + date->tm_year + 1900;
}
