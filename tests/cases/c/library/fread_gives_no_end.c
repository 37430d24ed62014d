// expect: violated bounds
#include <stdio.h>
#include <string.h>
int main(void) {
  char a[4];
  if (fread(a, 1, sizeof a, stdin) == sizeof a) return strlen(a);
}
