// expect: proved
#include <stdlib.h>
//@ exits \exit_status == 1;
void stop(int x) { if (x) exit(1); }
