// expect: violated
// mentions: zero has no first or last one-bit
#include <assert.h>
int main(void) { return __builtin_clzl(__VERIFIER_nondet_ulong()); }
