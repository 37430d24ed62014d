#include <__glibc.h>
#undef assert
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
/* psqc knows a call of `assert` without a declaration. */
#define assert assert
#endif
#ifndef __cplusplus
#define static_assert _Static_assert
#endif
