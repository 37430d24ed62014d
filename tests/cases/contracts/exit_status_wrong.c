// expect: violated post
#include <stdlib.h>
static void fail(int status) { exit(status); }
//@ exits \exit_status == 1;
void stop(int x) { if (x) fail(x > 0 ? 1 : 2); }
