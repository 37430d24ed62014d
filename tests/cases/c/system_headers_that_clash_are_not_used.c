// expect: proved
#include <stdlib.h>
int select = 1;
int main(void) { undeclared(); assert(select); }
