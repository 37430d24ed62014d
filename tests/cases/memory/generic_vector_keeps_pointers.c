// expect: violated assert
#include <assert.h>
#include <stdlib.h>
#include <string.h>
struct vector { char *items; size_t length, item_size; };
void push(struct vector *v, const void *item) { memcpy(v->items + v->length++ * v->item_size, item, v->item_size); }
void get(struct vector *v, size_t at, void *item) { memcpy(item, v->items + at * v->item_size, v->item_size); }
int main(void) {
  int x = 1, y = 2, *first = &x, *second = &y, *found;
  struct vector v = { malloc(32), 0, sizeof first };
  push(&v, &first);
  push(&v, &second);
  get(&v, 1, &found);
  *found = 3;
  assert(y != 3);
}
