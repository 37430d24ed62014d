// expect: violated pointer
#include <string.h>
int main(void) { char line[8] = "ab"; strncat(line, line, 1); }
