// args: --check leak
// expect: proved
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
struct node { struct node *next; };
static struct node *list;
int main(void) {
  int *own = malloc(sizeof *own);
  for (int i = 0; i < 3; i++) {
    struct node *node = malloc(sizeof *node);
    node->next = list;
    list = node;
  }
  if (__VERIFIER_nondet_int()) exit(0);
  free(own);
  return 0;
}
