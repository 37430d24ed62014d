// expect: violated
#include <assert.h>
int main(void) { int cells[2] = {0}; return __sync_fetch_and_add(cells + 2, 1); }
