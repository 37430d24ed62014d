// expect: violated assert
#include <assert.h>
#include <stdlib.h>
struct key { char kind; int id; };
int main(void) {
  struct key *key = malloc(sizeof *key);
  if (!key) return 0;
  key->kind = 0;
  key->id = 0;
  assert(((unsigned char *)key)[2] == 0);
  return 0;
}
