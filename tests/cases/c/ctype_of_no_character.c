// expect: violated bounds
#include <ctype.h>
int main(void) { int code = 300; return isspace(code); }
