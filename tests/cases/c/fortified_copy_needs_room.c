// expect: violated
// mentions: too small
#include <assert.h>
int main(void) { char text[8]; __builtin___strcpy_chk(text, "abc", 3); }
