// expect: violated
#include <string.h>
int main(void) {
  int value = 1, *original = &value, *copy = 0;
  memcpy(&copy, &original, sizeof copy / 2);
  return *copy;
}
