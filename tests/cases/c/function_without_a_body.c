// expect: violated assert
// mentions: sensor
#include <assert.h>
int sensor(void);
_Noreturn void panic(const char *);
int main(void) {
  int reading = sensor();
  if (reading < 0) panic("negative");
  assert(reading > 0);
}
