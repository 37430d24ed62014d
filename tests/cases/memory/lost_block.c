// args: --check leak
// expect: violated leak
#include <stdlib.h>
struct node { struct node *next; };
static struct node *list;
int main(void) {
  for (int i = 0; i < 3; i++) {
    struct node *node = malloc(sizeof *node);
    node->next = list;
    list = node;
  }
  list->next->next->next = list->next;
  list->next = 0;
  return 0;
}
