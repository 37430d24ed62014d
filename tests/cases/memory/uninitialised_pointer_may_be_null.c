// expect: violated assert
#include <assert.h>
#include <stdlib.h>
struct node { struct node *next; };
int main(void) {
  struct node *node = malloc(sizeof *node);
  assert(node->next != 0);
  return 0;
}
