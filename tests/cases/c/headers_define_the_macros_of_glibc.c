// expect: proved
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#if !__GLIBC_PREREQ(2, 17) || _POSIX_C_SOURCE < 200809L || BYTE_ORDER == BIG_ENDIAN || !defined SSIZE_MAX || !defined stdin
#error this is not the branch that gcc takes
#endif
int main(void) { return fputs("", stdout); }
