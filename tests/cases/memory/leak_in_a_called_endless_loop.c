// expect: violated leak
// args: --property valid-memsafety
#include <stdlib.h>
void serve(int *kept) {
  while (1) { int *request = malloc(sizeof *request); *request = *kept; }
}
int main(void) { serve(calloc(1, sizeof(int))); }
