// expect: proved
#include <assert.h>
struct node { int value; struct node *next; };
static long arena[4];
int main(void) {
  struct node *a = (struct node *)arena, *b = a + 1;
  *a = (struct node){ 1, b };
  *b = (struct node){ 2, 0 };
  assert(a->next->value == 2 && !a->next->next && (int)arena[2] == 2);
  return 0;
}
