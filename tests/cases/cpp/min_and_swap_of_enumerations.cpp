// expect: proved
#include <algorithm>
#include <cassert>
enum Level { low, high };
enum class Side : char { left, right };
static int pick(int) { return 1; }
static int pick(Level) { return 2; }
int main() {
  Side a = Side::left, b = Side::right;
  std::swap(a, b);
  assert(std::min(a, b) == Side::left && &std::min(a, b) == &b);
  assert(std::max(low, high) == high && pick(std::max(low, high)) == 2);
}
