// expect: violated bounds
#include <stdio.h>
int main(void) { printf("%d and %d\n", 1); }
