// args: --check leak
// expect: proved
#include <assert.h>
#include <stdlib.h>
struct node { int value; struct node *next; };
int main(void) {
  struct node *head = 0, **tail = &head;
  for (int i = 1; i <= 3; i++) {
    *tail = calloc(1, sizeof **tail);
    (*tail)->value = i;
    tail = &(*tail)->next;
  }
  int digits = 0;
  while (head) {
    struct node *next = head->next;
    digits = 10 * digits + head->value;
    free(head);
    head = next;
  }
  assert(digits == 123);
  return 0;
}
