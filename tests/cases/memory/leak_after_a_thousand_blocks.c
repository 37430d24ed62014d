// args: --check leak --engine simulate
// expect: violated leak
struct node { struct node *next; };
int main(void) {
  struct node *list = 0;
  for (int i = 0; i < 1000; i++) { struct node *new = malloc(sizeof *new); new->next = list; list = new; }
  while (list->next) { struct node *next = list->next; free(list); list = next; }
}
