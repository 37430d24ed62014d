// args: --engine symbolic
// expect: violated assert
// mentions: 2.5
#include <assert.h>
float nondet_float(void);
int main(void) { assert(nondet_float() * 4 != 10); }
