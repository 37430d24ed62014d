// args: linked_part.c
// expect: proved
#include <assert.h>
#include "linked_shared.h"
static int own = 1;
struct private { char c; };
int shared;
int main(void) {
  struct list tail = { 2, 0 }, head = { 1, &tail };
  assert(sum_of(&head) == 3 && own == 1 && shared == 5 && table[1] == 8 && peek(make()) == 4);
  assert(sizeof(struct private) == 1 && unprototyped(3) == 6);
}
