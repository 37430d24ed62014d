// expect: violated assert
// mentions: `send`
#include <assert.h>
int send(int message);
int main(void) { assert(send(1) >= -1); }
