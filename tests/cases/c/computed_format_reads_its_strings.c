// expect: violated bounds
#include <stdio.h>
int main(void) {
  char word[2] = { 'h', 'i' };
  const char *format = "%d %s";
  printf(format, 5, word);
}
