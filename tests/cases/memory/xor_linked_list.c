// expect: proved
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
struct node { int key; uintptr_t both; };
int main(void) {
  struct node *head = 0, *previous = 0;
  for (int key = 1; key <= 3; key++) {
    struct node *node = malloc(sizeof *node);
    if (!node) abort();
    *node = (struct node){ key, (uintptr_t)head };
    if (head) head->both ^= (uintptr_t)node;
    head = node;
  }
  int digits = 0;
  for (struct node *node = head, *next; node; previous = node, node = next) {
    digits = 10 * digits + node->key;
    next = (struct node *)(node->both ^ (uintptr_t)previous);
  }
  assert(digits == 321);
  return 0;
}
