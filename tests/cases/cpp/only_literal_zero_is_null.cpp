// expect: proved
#include <cstddef>
struct Flag { Flag(bool) {} };
int pick(Flag) { return 1; }
int pick(char *) { return 2; }
int wide(long) { return 1; }
int wide(int *) { return 2; }
int main() { assert(pick(false) == 1 && pick(0) == 2 && wide(NULL) == 1 && wide(nullptr) == 2); }
