// expect: violated div-zero
#include "has_include_in_a_header.h"
int main(void) { return 1 / DIVISOR; }
