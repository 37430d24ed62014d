// expect: violated pointer
#include <setjmp.h>
jmp_buf buffer;
void set(void) { setjmp(buffer); }
int main(void) { set(); longjmp(buffer, 1); }
