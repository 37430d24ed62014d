// expect: violated
#include <assert.h>
union word { int whole; char low; };
int main(void) { assert(((union word)2).low == 1); }
