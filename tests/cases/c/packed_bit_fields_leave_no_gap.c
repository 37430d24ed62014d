// expect: violated
#include <assert.h>
struct __attribute__((packed)) bits { unsigned char a : 5, b : 5, c : 5; };
int main(void) { assert(sizeof(struct bits) == 3); }
