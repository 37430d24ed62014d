// expect: proved
#include <assert.h>
#include <ctype.h>
int main(void) { assert(tolower(-2) == 254 && toupper(-128) == 128 && toupper(-1) == -1); }
