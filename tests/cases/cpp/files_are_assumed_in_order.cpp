// args: second_file.cpp
// expect: proved
// mentions: left-to-right
#include "second_file.h"
namespace paint { static int coats(const Tin &) { return 1; } }
int thin(int by = 1);
int start() { return 1; }
int first = start();
int main() {
  paint::Tin tin;
  assert(mix(paint::red, tin) == 2 && coats(tin) == 1 && thin() == 1 && second == 2);
}
