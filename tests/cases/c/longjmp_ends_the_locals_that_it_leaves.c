// expect: violated pointer
#include <setjmp.h>
jmp_buf buffer;
int *kept;
void leave(void) { int own = 1; kept = &own; longjmp(buffer, 1); }
int main(void) { if (setjmp(buffer)) return *kept; leave(); }
