// args: -m32
// expect: proved
#include <assert.h>
#include <ctype.h>
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
  char *text = strdup("a1");
  assert(isdigit(text[1]) && O_NONBLOCK == 04000 && SIGPIPE == 13 && sizeof(intptr_t) == 4);
  fprintf(stderr, "%s\n", text);
  free(text);
}
