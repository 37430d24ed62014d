// expect: proved
#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
  char text[8];
  int from[2] = { 1, 2 }, to[2];
  strcat(strcpy(text, "ab"), "c");
  memcpy(to, from, sizeof to);
  memset(from, 0, sizeof from);
  if (printf("%s %d\n", text, errno++) < 0) return 1;
  assert(strlen(text) == 3 && strcmp(text, "abd") < 0 && strchr(text, 'b') == text + 1);
  assert(to[1] == 2 && from[1] == 0 && toupper('a') == 'A' && abs(-3) == 3 && errno == 1);
  assert(rand() >= 0);
}
