// expect: violated pre
#include "halving.h"
int main(void) { return half(3); }
