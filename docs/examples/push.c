void *malloc(unsigned long);
struct node { int key; struct node *next; };

struct node *push(struct node *list, int key) {
  struct node *new = malloc(sizeof *new);
  new->key = key + 1;
  new->next = list;
  return new;
}

int main(void) { return push(push(0, 1), 2)->next->key; }
