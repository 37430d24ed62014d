// expect: violated pointer
#include <algorithm>
const int &best = std::max(1, 2);
int main() { return best; }
