#pragma once
typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ptrdiff_t;
#ifdef __cplusplus
#define NULL __null
#else
typedef int wchar_t;
#define NULL ((void *)0)
#endif
typedef __WINT_TYPE__ wint_t;
#define offsetof __builtin_offsetof
