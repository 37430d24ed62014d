// expect: error
// mentions: templates
#include <algorithm>
int main() { int cells[2]; return std::max(cells + 0, cells + 1) == cells; }
