// expect: proved
#include <stdio.h>
int main(void) { FILE *to = nondet_int() ? stdout : stderr; fputs("hello", to); fflush(0); }
