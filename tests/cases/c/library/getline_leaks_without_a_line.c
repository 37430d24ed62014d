// expect: violated leak
// args: --check leak
#include <stdio.h>
#include <stdlib.h>
int main(void) {
  char *line = NULL;
  size_t room = 0;
  if (getline(&line, &room, stdin) >= 0) free(line);
}
