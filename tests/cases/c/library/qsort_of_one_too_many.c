// expect: violated bounds
#include <assert.h>
#include <stdlib.h>
struct pair { int key, value; };
int by_key(const void *left, const void *right) {
  const struct pair *a = left, *b = right;
  return (a->key > b->key) - (a->key < b->key);
}
int main(void) {
  struct pair a[2] = { { 1, 0 }, { 2, 1 } };
  qsort(a, 3, sizeof *a, by_key);
  assert(a[0].key <= a[1].key);
}
