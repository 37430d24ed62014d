// expect: violated
#include <assert.h>
void fail(void) { assert(0); }
void other(void) __attribute__((weak, alias("fail")));
int main(void) { other(); }
