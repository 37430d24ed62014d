// expect: proved
#include <assert.h>
#include <stdio.h>
#include <string.h>
int main(void) {
  char a[4], *end;
  if (fgets(a, sizeof a, stdin) && (end = strchr(a, '\n'))) assert(!end[1]);
}
