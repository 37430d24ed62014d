// expect: proved
#include <assert.h>
#include <stdint.h>
int __VERIFIER_nondet_int(void);
struct node { uintptr_t parent_and_colour; int key; } root = { 0, 5 };
static struct node *parent(struct node *node) {
  return (struct node *)(node->parent_and_colour & ~(uintptr_t)1);
}
int main(void) {
  int is_black = __VERIFIER_nondet_int() & 1;
  struct node child = { (uintptr_t)&root | is_black, 3 };
  parent(&child)->key++;
  assert(root.key == 6 && (child.parent_and_colour & 1) == is_black && !parent(&root));
  return 0;
}
