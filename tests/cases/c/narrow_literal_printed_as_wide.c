// expect: error
#include <stdio.h>
int main(void) { printf("%ls", "abc"); }
