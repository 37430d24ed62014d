// expect: violated bounds
#include <stdlib.h>
struct note { int length; char text[1]; };
int main(void) { struct note *n = malloc(sizeof *n + 3); n->text[-1] = 0; }
