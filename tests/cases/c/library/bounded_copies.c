// expect: proved
#include <assert.h>
#include <string.h>
int main(void) {
  char a[4];
  assert(strlcpy(a, "hello", sizeof a) == 5 && !strcmp(a, "hel"));
  assert(strlcpy(a, "h", sizeof a) == 1 && strlcat(a, "ijk", sizeof a) == 4 && !strcmp(a, "hij"));
}
