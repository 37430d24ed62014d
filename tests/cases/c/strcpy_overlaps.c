// expect: violated pointer
#include <string.h>
int main(void) { char line[8] = "  hello"; strcpy(line, line + 2); }
