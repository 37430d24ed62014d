// expect: proved
#include <stdlib.h>
int main(void) { u_int8_t byte = 255; assert(byte == 255); }
