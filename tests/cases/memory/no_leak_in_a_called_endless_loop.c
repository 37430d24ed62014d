// expect: proved
// args: --property valid-memsafety
#include <stdlib.h>
void serve(int *kept) {
  while (1) *kept = 1;
}
int main(void) { int *own = malloc(4); serve(calloc(1, sizeof(int))); free(own); }
