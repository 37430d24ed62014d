// expect: proved
#include <algorithm>
#include <cassert>
#include <cstdlib>
#include <cstring>
#include <sys/stat.h>
int main() { assert(abs(-(1L << 40)) == 1L << 40 && std::max(1, 2) == 2 && S_ISDIR(S_IFDIR) && std::strlen("a") == 1); }
