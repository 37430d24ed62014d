// expect: proved
#include <assert.h>
int other(void) __attribute__((alias("next")));
int (*const pointer)(void) = other;
int next(void) { static int count; return ++count; }
int main(void) { assert(next() == 1 && other() == 2 && pointer() == 3 && pointer == next); }
