// expect: violated bounds
#include <stdlib.h>
struct pair { int left, right; };
int main(void) {
  struct pair *p = malloc(sizeof(int));
  p->left = 1;
  p->right = 2;
  return 0;
}
