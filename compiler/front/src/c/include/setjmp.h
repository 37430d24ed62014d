#pragma once
#include <__glibc.h>
typedef long jmp_buf[25], sigjmp_buf[25];
int setjmp(jmp_buf), _setjmp(jmp_buf), sigsetjmp(sigjmp_buf, int), __sigsetjmp(sigjmp_buf, int);
void longjmp(jmp_buf, int), _longjmp(jmp_buf, int), siglongjmp(sigjmp_buf, int);
