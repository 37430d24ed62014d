// expect: proved
#include <stdio.h>
int main(void) {
  char word[2] = { 'h', 'i' };
  const char *format = "%d%% %s\n";
  printf("%.2s %.*s %p\n", word, 1, word, word);
  printf(format, 5, "text");
  perror(0);
}
