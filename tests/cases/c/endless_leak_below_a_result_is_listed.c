// args: --property valid-memsafety
// expect: proved
// mentions: a run that never ends loses no block
#include <stdlib.h>
static int spin(void) { for (unsigned i = 0; i != 1; i += 2) {} return 0; }
int main(void) { malloc(1); return spin(); }
