#pragma once
#include <__glibc.h>
typedef struct __jmp_buf_tag { int *__landing; char __rest[sizeof(long) == 8 ? 192 : 152]; } jmp_buf[1], sigjmp_buf[1];
int setjmp(jmp_buf), _setjmp(jmp_buf), sigsetjmp(sigjmp_buf, int), __sigsetjmp(sigjmp_buf, int);
void longjmp(jmp_buf, int), _longjmp(jmp_buf, int), siglongjmp(sigjmp_buf, int);
