// expect: violated pointer
#include <utility>
int main() { int n = 0; int &&next = std::move(n + 1); return next; }
