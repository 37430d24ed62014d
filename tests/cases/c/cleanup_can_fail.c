// expect: violated
#include <assert.h>
void fail(int *unused) { assert(0); }
int main(void) { int guard __attribute__((cleanup(fail))); }
